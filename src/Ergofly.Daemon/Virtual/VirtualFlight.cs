namespace Ergofly.Daemon;

/// <summary>Runs a rig's threads' jobs in turn on a virtual clock.</summary>
public sealed class VirtualFlight(FlightRig rig)
{
    private const double AftermathSeconds = 15;

    private long _milliseconds;
    private long _ticks;

    public double Now => _milliseconds / 1000.0;

    public void Step()
    {
        _milliseconds++;
        foreach (var drone in rig.Drones)
        {
            drone.StepLink(Now);
        }

        rig.StepWorld(Now);
        if (_milliseconds % (long)(1000 * MapKeeper.StepSeconds) == 0)
        {
            rig.StepMap(Now);
        }

        if (Now >= ((_ticks + 1) * rig.Scenario.Flight.TickSeconds) - 1e-9)
        {
            _ticks++;
            foreach (var drone in rig.IsControlStalled ? [] : rig.Drones)
            {
                drone.Loop.Tick(Now, budget: null);
            }

            rig.Recorder.Drain();
        }
    }

    public void FlyMission(CancellationToken stop)
    {
        var mission = new SingleMission(rig);
        while (!mission.Advance(Now, stop))
        {
            Step();
        }

        // A drone that was lost in the air comes down, or locks, only after the mission has been given up.
        for (var end = Now + AftermathSeconds; Now < end && Array.Exists(rig.Drones, drone => drone.VirtualDrone is { Position.Z: > 0 });)
        {
            Step();
        }
    }
}
