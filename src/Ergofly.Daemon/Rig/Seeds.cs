namespace Ergofly.Daemon;

/// <summary>The seeds of a run's random parts.</summary>
public sealed class Seeds
{
    private readonly int[] _drones;

    public Seeds(int seed, Scenario scenario)
    {
        var random = new Random(seed);
        _drones = [.. scenario.Drones.Select(_ => random.Next())];
        Wanderers = scenario.Simulation.Wanderers is null ? 0 : random.Next();
        Planner = random.Next();
        Map = random.Next();
    }

    public int Wanderers { get; }

    public int Planner { get; }

    public int Map { get; }

    public int Drone(int rank) => _drones[rank];
}
