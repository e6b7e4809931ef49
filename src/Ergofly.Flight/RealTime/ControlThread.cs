namespace Ergofly.Flight;

/// <summary>Runs a <see cref="FlightLoop"/> against the wall clock.</summary>
/// <param name="solverShare">The part of each period after which the solver stops.</param>
public sealed class ControlThread(FlightLoop loop, MonotonicClock clock, double tickSeconds, double solverShare) : ISolverBudget
{
    private double _solverDeadline;

    /// <summary>Holds ticks back, to rehearse a stall.</summary>
    public Func<bool>? IsStalled { get; init; }

    public bool AllowsAnotherIteration() => clock.Now < _solverDeadline;

    public void Run(CancellationToken stop)
    {
        var statistics = loop.Statistics;
        var tick = (long)(clock.Now / tickSeconds) + 1;
        while (!stop.IsCancellationRequested)
        {
            var due = tick * tickSeconds;
            var collections = GC.CollectionCount(0);
            clock.SleepUntil(due);
            var now = clock.Now;
            _solverDeadline = due + (solverShare * tickSeconds);
            statistics.Lateness.Add((now - due) * 1e6);
            if (IsStalled?.Invoke() != true)
            {
                loop.Tick(now, this);
            }

            // Missed ticks are dropped, not made up for: a burst of them would only starve the link.
            var next = Math.Max((long)(clock.Now / tickSeconds), tick) + 1;
            statistics.DeadlineMisses += next - tick - 1;
            statistics.MissesDuringCollections += GC.CollectionCount(0) != collections ? next - tick - 1 : 0;
            tick = next;
        }
    }
}
