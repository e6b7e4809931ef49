using System.Runtime.ExceptionServices;
using Ergofly.Flight;
using Microsoft.Extensions.Logging;

namespace Ergofly.Cli;

/// <summary>The control, link and writer threads, from construction to disposal.</summary>
internal sealed partial class FlightThreads : IDisposable
{
    private const double LinkSeconds = 0.001;
    private const int WriterMilliseconds = 20;

    private readonly CancellationTokenSource _stop = new();
    private readonly Thread[] _threads;
    private volatile ExceptionDispatchInfo? _failure;

    public FlightThreads(FlightRig rig, FeedSocket? feed, bool summarizeEachMission, ILogger logger)
    {
        var config = rig.Scenario.Control;
        var control = new ControlThread(rig.Loop, Clock, rig.Scenario.Flight.TickSeconds, config.SolverShare) { IsStalled = () => rig.IsControlStalled };
        var cores = Scheduling.AllowedCores();
        var core = config.Core < 0 ? cores[^1] : config.Core;
        _threads =
        [
            Start("control", () =>
            {
                if (config.RealTime)
                {
                    BecomeRealTime(core, config.Priority, logger);
                }

                control.Run(_stop.Token);
            }),

            // One above the control thread, and free to move: its work is short, and a long solve must never hold a packet up.
            Start("link", () =>
            {
                _ = config.RealTime && Scheduling.TryRaiseThisThread(config.Priority + 1);
                while (!_stop.IsCancellationRequested)
                {
                    var now = Clock.Now;
                    feed?.DrainInto(rig.Feed!, now);
                    rig.StepLink(now);
                    Clock.SleepUntil(Math.Max(now + LinkSeconds, Clock.Now + (LinkSeconds / 10)));
                }
            }),
            Start("mapping", () =>
            {
                while (rig.Map is not null && !_stop.Token.WaitHandle.WaitOne(TimeSpan.FromSeconds(MapKeeper.StepSeconds)))
                {
                    rig.StepMap(Clock.Now);
                }
            }),
            Start("writer", () => Write(rig, summarizeEachMission)),
        ];
    }

    public MonotonicClock Clock { get; } = new();

    /// <summary>What has killed either thread, if anything has.</summary>
    public ExceptionDispatchInfo? Failure => _failure;

    public bool IsLinkAlive => _threads[1].IsAlive;

    public void Dispose()
    {
        // A stuck control or link thread must not keep the process alive, nor find its token disposed. The files are waited for.
        _stop.Cancel();
        Array.ForEach(_threads, thread => thread.Join(TimeSpan.FromSeconds(1)));
        _threads[^1].Join();
    }

    private static void BecomeRealTime(int core, int priority, ILogger logger)
    {
        string?[] refused =
        [
            Scheduling.TryPinThisThread(core) ? null : $"pinning to core {core}",
            Scheduling.TryRaiseThisThread(priority) ? null : "real-time priority (see 'ulimit -r')",
            Scheduling.TryLockMemory() ? null : "locked memory (see 'ulimit -l')",
        ];
        if (string.Join(", ", refused.OfType<string>()) is { Length: > 0 } list)
        {
            LogNotPermitted(logger, list);
        }
    }

    private void Write(FlightRig rig, bool summarizeEachMission)
    {
        for (var summarized = 0; !_stop.Token.WaitHandle.WaitOne(WriterMilliseconds);)
        {
            rig.Recorder.Drain();
            if (summarizeEachMission && rig.Loop.Phase.IsAtRest() && rig.Loop.MissionsEnded != summarized)
            {
                summarized = rig.Loop.MissionsEnded;
                rig.Recorder.Summarize();
            }
        }
    }

    private Thread Start(string name, Action job)
    {
        var thread = new Thread(() =>
        {
            try
            {
                job();
            }
            catch (Exception failure)
            {
                _failure = ExceptionDispatchInfo.Capture(failure);
            }
        })
        { Name = name, IsBackground = true };
        thread.Start();
        return thread;
    }

    [LoggerMessage(LogLevel.Warning, "not permitted here: {Refused}. Running on, but ticks may be late on a busy machine")]
    private static partial void LogNotPermitted(ILogger logger, string refused);
}
