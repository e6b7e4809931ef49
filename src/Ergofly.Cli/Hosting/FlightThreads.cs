using System.Runtime.ExceptionServices;
using Ergofly.Flight;
using Microsoft.Extensions.Logging;

namespace Ergofly.Cli;

/// <summary>The control and link threads, from construction to disposal.</summary>
internal sealed partial class FlightThreads : IDisposable
{
    private const double LinkSeconds = 0.001;

    private readonly CancellationTokenSource _stop = new();
    private readonly Thread[] _threads;
    private volatile ExceptionDispatchInfo? _failure;

    public FlightThreads(FlightRig rig, ILogger logger)
    {
        var config = rig.Scenario.Control;
        var control = new ControlThread(rig.Loop, Clock, rig.Scenario.Flight.TickSeconds, config.SolverShare);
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
                    rig.StepLink(now);
                    Clock.SleepUntil(Math.Max(now + LinkSeconds, Clock.Now + (LinkSeconds / 10)));
                }
            }),
        ];
    }

    public MonotonicClock Clock { get; } = new();

    public void ThrowIfFailed() => _failure?.Throw();

    public void Dispose()
    {
        _stop.Cancel();
        Array.ForEach(_threads, thread => thread.Join());
        _stop.Dispose();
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
