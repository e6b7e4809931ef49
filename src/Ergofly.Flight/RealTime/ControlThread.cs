namespace Ergofly.Flight;

/// <summary>Runs the loops of one or more drones against the wall clock. The first keeps the count of late ticks.</summary>
/// <param name="solverShare">The part of each period after which the solver stops.</param>
public sealed class ControlThread(FlightLoop[] loops, MonotonicClock clock, double tickSeconds, double solverShare) : ISolverBudget
{
    private double _solverDeadline;

    /// <summary>Holds ticks back, to rehearse a stall.</summary>
    public Func<bool>? IsStalled { get; init; }

    public bool AllowsAnotherIteration() => clock.Now < _solverDeadline;

    public void Run(CancellationToken stop)
    {
        var statistics = loops[0].Output.Statistics;
        var tick = (long)(clock.Now / tickSeconds) + 1;
        while (!stop.IsCancellationRequested)
        {
            var due = tick * tickSeconds;
            var collections = GC.CollectionCount(0);
            clock.SleepUntil(due);
            var now = clock.Now;
            statistics.Lateness.Add((now - due) * 1e6);
            for (var i = 0; i < loops.Length && IsStalled?.Invoke() != true; i++)
            {
                // Each drone gets an equal part of the solver's time that is left.
                _solverDeadline = now + ((due + (solverShare * tickSeconds) - now) / (loops.Length - i));
                loops[i].Tick(now, this);
                now = clock.Now;
            }

            // Missed ticks are dropped, not made up for: a burst of them would only starve the link.
            var next = Math.Max((long)(clock.Now / tickSeconds), tick) + 1;
            var missed = next - tick - 1;
            statistics.DeadlineMisses += missed;
            if (GC.CollectionCount(0) != collections)
            {
                statistics.MissesDuringCollections += missed;
            }

            tick = next;
        }
    }
}
