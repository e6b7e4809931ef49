using System.Diagnostics;

namespace Ergofly.Flight;

/// <summary>
/// Finds out on the ground what the planning of a tick costs on this machine, when it is cut down to the least that it can do.
/// </summary>
public sealed class Workload : ISolverBudget
{
    private Workload()
    {
    }

    /// <returns>Seconds: the quickest of a few tries, so that a busy moment is not held against the config.</returns>
    public static double LeastTick(FlightSettings settings)
    {
        const int MostTries = 8;
        const double PatienceSeconds = 0.5;
        var search = new Search(settings, new TeamMember(new Team(1, 0), 0), settings.Obstacles.Length, seed: 0);
        var state = new MotionState((settings.Bounds.Min + settings.Bounds.Max) / 2, default, default);
        var least = double.PositiveInfinity;
        var watch = Stopwatch.StartNew();
        for (var tries = 0; tries < MostTries && watch.Elapsed.TotalSeconds < PatienceSeconds; tries++)
        {
            var started = watch.Elapsed;
            search.Steer(settings.TickSeconds, state, settings.Obstacles.Span, new Workload());
            least = Math.Min(least, (watch.Elapsed - started).TotalSeconds);
        }

        return least;
    }

    bool ISolverBudget.AllowsAnotherIteration() => false;
}
