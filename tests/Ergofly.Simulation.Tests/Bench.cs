using Ergofly.Crazyflie;

namespace Ergofly.Simulation.Tests;

/// <summary>A virtual drone with a perfect estimate, driven by raw packets.</summary>
internal sealed class Bench
{
    private int _ticks;

    public Bench(VirtualDroneSettings? settings = null)
    {
        settings ??= new VirtualDroneSettings();
        Commands = new Commands(settings.Protocol);
        Drone = new VirtualDrone(default, settings with { Noise = 0 }, seed: 1);
        Wait(0.3);
    }

    public VirtualDrone Drone { get; }

    public Commands Commands { get; }

    public static Bench Hovering(VirtualDroneSettings? settings = null)
    {
        var bench = new Bench(settings);
        bench.Stream(Commands.Position(Vector3.UnitZ, 0), 8);
        return bench;
    }

    public void Wait(double seconds) => Stream(null, seconds);

    /// <returns>The true position and velocity after each 10 ms.</returns>
    public List<(Vector3 Position, Vector3 Velocity)> Stream(CrtpPacket? packet, double seconds) =>
    [
        .. Enumerable.Range(0, (int)Math.Round(seconds * 100)).Select(_ =>
        {
            if (packet is { } sent)
            {
                Drone.Send(sent);
            }

            Drone.Pump(++_ticks / 100.0);
            return (Drone.Position, Drone.Velocity);
        }),
    ];
}
