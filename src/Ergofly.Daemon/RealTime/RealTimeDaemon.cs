using Ergofly.Flight;
using Ergofly.Planning;
using Microsoft.Extensions.Logging;

namespace Ergofly.Daemon;

/// <summary>Runs a rig in real time. The calling thread supervises, and never touches a disk while anything flies.</summary>
public sealed partial class RealTimeDaemon(Scenario scenario, ILoggerFactory logging)
{
    private const int StepMilliseconds = 20;
    private const double FeedReportSeconds = 10;

    private ILogger _logger = logging.CreateLogger("ergofly");
    private readonly SystemdLink _systemd = new();
    private (double Time, double TickTime) _lastAlive;
    private (double Time, FeedCounts Counts) _lastFeedReport = (-FeedReportSeconds, default);

    /// <summary>Fly one mission unasked, then exit.</summary>
    public bool FlyOnce { get; init; }

    public string? Folder { get; init; }

    public string? SocketPath { get; init; }

    public ExitCode Run(TextWriter output)
    {
        LoopLoad.ThrowIfUnflyable(scenario);
        using var claims = new DroneClaims(scenario.Drones.Select(drone => drone.Address));
        using var socket = ClaimSocket();
        using var feed = scenario.Feed is null ? null : new FeedSocket(scenario.Feed.EndPoint);
        var outputs = new Outputs(Folder, IsRealTime: true, socket is null ? null : ControlSocket.LivePath(socket.SocketPath));
        using var rig = new FlightRig(scenario, isSimulated: false, scenario.Simulation.Seed, outputs, logging);
        _logger = rig.Events.CreateLogger("ergofly");
        var reloader = new Reloader(rig, _logger, _systemd);
        using var signals = new StopSignals(() => rig.Submit(Request.Land), () => Task.Run(reloader.Reload));
        claims.Serve(index => rig.Drones[index].Loop.Submit(Request.Land));
        socket?.Serve(new ControlActions(rig, reloader).Answer);
        LogStart(_logger, scenario.Name, 1 / scenario.Flight.TickSeconds, Simd.InstructionSet, (int)Simd.NativeWidth);
        new RadioBudget(scenario.Drones, scenario.Flight.Hardware.Telemetry).Describe().ToList().ForEach(line => LogRadio(_logger, line));
        if (scenario.Drones.Any(drone => drone.Address is not null) && scenario.Simulation.Wanderers is not null)
        {
            LogVirtualWanderers(_logger);
        }

        using (var threads = new FlightThreads(rig, feed, summarizeEachMission: !FlyOnce, _logger))
        {
            _systemd.Ready();
            Supervise(rig, threads, signals.Token);
        }

        var outcome = rig.Recorder.Conclude(output);
        return FlyOnce ? outcome.ToExitCode() : ExitCode.Done;
    }

    private void Supervise(FlightRig rig, FlightThreads threads, CancellationToken stop)
    {
        const double StalledSeconds = 0.5, StuckSeconds = 3;
        var (mission, stopping) = (FlyOnce ? new SingleMission(rig) : null, false);
        while (true)
        {
            Thread.Sleep(StepMilliseconds);
            var now = threads.Clock.Now;
            if (stop.IsCancellationRequested || threads.Failure is not null)
            {
                rig.Submit(Request.Land);
                if (!stopping)
                {
                    _systemd.Stopping();
                }

                stopping = true;
            }

            // If one control thread has stalled, the drones of the others come down too.
            if (now - rig.LastTick > StalledSeconds && threads.IsAnyDroneInHand)
            {
                rig.Submit(Request.Land);
            }

            // 'rescue' has two seconds, and starts only once this process is gone. So not even the files are waited for.
            if (threads.HasLostADrone)
            {
                LogLinkDied(_logger, threads.Failure?.SourceException.ToString());
                Thread.Sleep(StepMilliseconds);
                Environment.Exit((int)ExitCode.InternalError);
            }

            // A dead or stuck control thread ends the daemon, but only once the link threads have brought the drones down.
            if (!threads.IsAnyDroneInHand)
            {
                threads.Failure?.Throw();
                if (now - rig.LastTick > StuckSeconds && !rig.IsControlStalled && (stopping || FlyOnce))
                {
                    throw new CommandException(ExitCode.InternalError, "The control loop is stuck. Nothing is in the air.");
                }
            }

            if (mission?.Advance(now, stop) ?? (stopping && rig.IsAtRest))
            {
                threads.Failure?.Throw();
                return;
            }

            ReportAlive(rig, now);
            ReportFeed(rig.World.Feed?.Counts ?? default, now);
        }
    }

    /// <summary>systemd's watchdog is fed only while the loop ticks.</summary>
    private void ReportAlive(FlightRig rig, double now)
    {
        if (_systemd.IsEnabled && now - _lastAlive.Time >= _systemd.Interval.TotalSeconds && rig.LastTick is var tick
            && tick > _lastAlive.TickTime)
        {
            _lastAlive = (now, tick);
            _systemd.Alive(StatusText.Brief(rig));
        }
    }

    private void ReportFeed(FeedCounts counts, double now)
    {
        if (counts with { Accepted = 0 } != _lastFeedReport.Counts && now - _lastFeedReport.Time >= FeedReportSeconds)
        {
            _lastFeedReport = (now, counts with { Accepted = 0 });
            LogFeedDrops(_logger, counts.Malformed, counts.Oversized, counts.OutOfOrder, counts.Flooding, counts.Overflowed);
        }
    }

    /// <summary>A single flight can do without the socket. A daemon that waits for orders cannot.</summary>
    private ControlServer? ClaimSocket()
    {
        try
        {
            return new ControlServer(SocketPath);
        }
        catch (InputException failure) when (FlyOnce && SocketPath is null)
        {
            LogNoSocket(_logger, failure.Message);
            return null;
        }
    }

    [LoggerMessage(LogLevel.Information, "{Name} at {Rate:0.#} Hz, on {Isa} ({Bits}-bit vectors)")]
    private static partial void LogStart(ILogger logger, string name, double rate, string isa, int bits);

    [LoggerMessage(LogLevel.Error, "a link thread has died in flight. Run 'ergofly rescue' now, and report this: {Failure}")]
    private static partial void LogLinkDied(ILogger logger, string? failure);

    [LoggerMessage(LogLevel.Information, "{Budget}")]
    private static partial void LogRadio(ILogger logger, string budget);

    [LoggerMessage(LogLevel.Warning, "the drone will dodge the virtual obstacles of [sim.wanderers]")]
    private static partial void LogVirtualWanderers(ILogger logger);

    [LoggerMessage(LogLevel.Warning, "'ergofly ctl' will not reach this flight. {Reason}")]
    private static partial void LogNoSocket(ILogger logger, string reason);

    [LoggerMessage(
        LogLevel.Warning,
        "the feed has dropped {Malformed} malformed, {Oversized} oversized, {OutOfOrder} out-of-order and {Flooding} flooding messages, and {Overflowed} obstacles did not fit")]
    private static partial void LogFeedDrops(
        ILogger logger, long malformed, long oversized, long outOfOrder, long flooding, long overflowed);
}
