using Ergofly.Flight;
using Microsoft.Extensions.Logging;

namespace Ergofly.Daemon;

/// <summary>The main thread's job: says when the daemon may exit, and how it is meanwhile. It never touches a disk.</summary>
internal sealed partial class Lifecycle(FlightRig rig, Launch launch, ILogger logger)
{
    private const double StalledSeconds = 0.5, StuckSeconds = 3, FeedReportSeconds = 10;

    private readonly SingleMission? _mission = launch.FlyOnce ? new SingleMission(rig) : null;
    private readonly Throttle _feedReports = new(FeedReportSeconds);
    private volatile bool _isStopRequested;
    private bool _isStopAnnounced;
    private double _lastSignOfLife = launch.Time;
    private double _lastAliveReport = launch.Time;
    private double _lastReportedTick;
    private FeedCounts _reportedDrops;

    /// <summary>Lands, and then exits. For any thread.</summary>
    public void RequestStop()
    {
        _isStopRequested = true;
        rig.Submit(Request.Land);
        if (!Interlocked.Exchange(ref _isStopAnnounced, true))
        {
            launch.Systemd.Stopping();
        }
    }

    /// <param name="isAnyDroneInHand">A drone is in the air, and the link thread that can land it is alive.</param>
    /// <returns>True once the daemon should exit.</returns>
    /// <exception cref="CommandException">It cannot end in the usual way.</exception>
    public bool Step(double now, bool isAnyDroneInHand)
    {
        var isStopping = _isStopRequested;
        if (isStopping)
        {
            // Asking again at each step undoes a start that comes meanwhile.
            rig.Submit(Request.Land);
        }

        var lastTick = rig.LastTick;
        WatchControlThreads(now, lastTick, isAnyDroneInHand, wantsToExit: isStopping || launch.FlyOnce);
        var isOver = _mission is null ? isStopping && rig.IsAtRest : _mission.Advance(now, isStopping);
        if (!isOver)
        {
            ReportAlive(now, lastTick);
            ReportFeedDrops(now);
        }

        return isOver;
    }

    [LoggerMessage(
        LogLevel.Warning,
        "the feed has dropped {Malformed} malformed, {Oversized} oversized, {OutOfOrder} out-of-order and {Flooding} flooding messages, "
        + "and {Overflowed} obstacles did not fit")]
    private static partial void LogFeedDrops(
        ILogger logger, long malformed, long oversized, long outOfOrder, long flooding, long overflowed);

    private void WatchControlThreads(double now, double lastTick, bool isAnyDroneInHand, bool wantsToExit)
    {
        // If one control thread has stalled, the drones of the others come down too.
        if (isAnyDroneInHand && now - lastTick > StalledSeconds)
        {
            rig.Submit(Request.Land);
        }

        // A stuck one ends the daemon, but only once the link threads have brought the drones down. A scheduled stall will pass.
        _lastSignOfLife = Math.Max(_lastSignOfLife, rig.IsControlStalled ? now : lastTick);
        if (wantsToExit && !isAnyDroneInHand && now - _lastSignOfLife > StuckSeconds)
        {
            throw new CommandException(ExitCode.InternalError, "The control loop is stuck. Nothing is in the air.");
        }
    }

    /// <summary>systemd's watchdog is fed only while the loop ticks.</summary>
    private void ReportAlive(double now, double lastTick)
    {
        var systemd = launch.Systemd;
        if (systemd.IsEnabled && now - _lastAliveReport >= systemd.IntervalSeconds && lastTick > _lastReportedTick)
        {
            _lastAliveReport = now;
            _lastReportedTick = lastTick;
            systemd.Alive(StatusText.Brief(rig));
        }
    }

    private void ReportFeedDrops(double now)
    {
        var drops = (rig.World.Feed?.Counts ?? default) with { Accepted = 0 };
        if (drops != _reportedDrops && _feedReports.TryPass(now))
        {
            _reportedDrops = drops;
            LogFeedDrops(logger, drops.Malformed, drops.Oversized, drops.OutOfOrder, drops.Flooding, drops.Overflowed);
        }
    }
}
