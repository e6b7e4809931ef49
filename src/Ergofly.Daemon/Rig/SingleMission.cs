using Ergofly.Flight;

namespace Ergofly.Daemon;

/// <summary>Starts one mission as soon as every drone is connected, and says when it is over for all of them.</summary>
internal sealed class SingleMission(FlightRig rig)
{
    /// <summary>Long enough for a drone or simulator that was started at the same moment.</summary>
    private const double ConnectSeconds = 6;

    private readonly int[] _endedBefore = Array.ConvertAll(rig.Drones, drone => drone.Loop.Output.MissionsEnded);
    private double _startedAt = double.PositiveInfinity;

    /// <returns>True once there is nothing more to wait for.</returns>
    public bool Advance(double now, CancellationToken stop)
    {
        var (ended, connected, troubled) = (0, 0, 0);
        for (var i = 0; i < rig.Drones.Length; i++)
        {
            var (drone, phase) = (rig.Drones[i], rig.Drones[i].Loop.Phase);
            ended += drone.Loop.Output.MissionsEnded != _endedBefore[i] ? 1 : 0;
            connected += phase != Phase.Connect ? 1 : 0;
            troubled += phase == Phase.Connect && drone.Agent.Trouble is not null ? 1 : 0;
        }

        if (now < _startedAt && connected == rig.Drones.Length && !stop.IsCancellationRequested)
        {
            _startedAt = now;
            rig.Submit(Request.Start);
        }

        // The second case is a drone that lost its link just as it was told to start.
        var hasNoLink = ended < rig.Drones.Length
            && ((now < _startedAt && troubled > 0 && now > ConnectSeconds) || now > _startedAt + ConnectSeconds);
        var isOver = rig.IsAtRest && (ended == rig.Drones.Length || hasNoLink || stop.IsCancellationRequested);
        rig.Recorder.OutcomeWithoutMission = isOver && hasNoLink ? Cause.NoLink : rig.Recorder.OutcomeWithoutMission;
        return isOver;
    }
}
