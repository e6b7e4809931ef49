using Ergofly.Flight;

namespace Ergofly.Cli;

/// <summary>Starts one mission as soon as the drone is connected, and says when it is over.</summary>
internal sealed class SingleMission(FlightRig rig)
{
    /// <summary>Long enough for a drone or simulator that was started at the same moment.</summary>
    private const double ConnectSeconds = 6;

    private readonly int _endedBefore = rig.Loop.MissionsEnded;

    /// <returns>True once there is nothing more to wait for.</returns>
    public bool Advance(double now, CancellationToken stop)
    {
        var (loop, phase) = (rig.Loop, rig.Loop.Phase);
        if (loop.MissionsEnded != _endedBefore)
        {
            return true;
        }

        if (phase == Phase.Connect && now > ConnectSeconds && rig.Agent.Trouble is not null)
        {
            rig.Recorder.OutcomeWithoutMission = Cause.NoLink;
            return true;
        }

        if (phase == Phase.Ground && !stop.IsCancellationRequested)
        {
            loop.Submit(Request.Start);
        }

        return phase.IsAtRest() && stop.IsCancellationRequested;
    }
}
