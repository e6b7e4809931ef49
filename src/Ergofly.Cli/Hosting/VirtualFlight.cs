namespace Ergofly.Cli;

/// <summary>Runs a rig's three threads' jobs in turn on a virtual clock.</summary>
internal sealed class VirtualFlight(FlightRig rig)
{
    private long _milliseconds;
    private long _ticks;

    public double Now => _milliseconds / 1000.0;

    public void Step()
    {
        _milliseconds++;
        rig.StepLink(Now);
        if (Now >= ((_ticks + 1) * rig.Scenario.Flight.TickSeconds) - 1e-9)
        {
            _ticks++;
            rig.Loop.Tick(Now, budget: null);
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
    }
}
