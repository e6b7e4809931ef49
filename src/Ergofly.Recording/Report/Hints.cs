using Ergofly.Flight;

namespace Ergofly.Recording;

/// <summary>Says which key to change, where a flight's figures give a reason to.</summary>
internal static class Hints
{
    /// <param name="earlierMetric">The metric at about half of the search.</param>
    public static IEnumerable<string> For(
        FlightTally tally, TickRecord last, RecordedDrone drone, RecordedScene scene, double earlierMetric, long dropped)
    {
        (bool Applies, string Text)[] hints =
        [
            (last.Outcome is not (Cause.None or Cause.Completed or Cause.Interrupted),
                $"The mission ended with {last.Outcome.Name()}. The events say what led to it, and docs/safety.md what it means."),
            (tally.FilterShare > 0.15,
                $"The filter overrode the plan in {100 * tally.FilterShare:F0} % of ticks: raise planner.obstacle_weight, or lower drone.max_speed."),
            (tally.LeastClearance < scene.Margin / 2,
                $"The rim came within {100 * tally.LeastClearance:F0} cm of an obstacle: raise safety.obstacle_margin, or lower drone.max_speed."),
            (tally.CutShortShare > 0.1,
                $"The solver ran out of time in {100 * tally.CutShortShare:F0} % of ticks: lower planner.particles or planner.modes, or raise control.solver_share."),
            (tally.TickTimes.Percentile(0.99) > 0.8e6 * scene.TickSeconds,
                $"One tick in a hundred took {tally.TickTimes.Percentile(0.99) / 1000:F1} ms or more: lower control.rate, and run 'ergofly doctor'."),
            (tally.AstrayShare > 0.05,
                $"The drone did not follow its setpoints in {100 * tally.AstrayShare:F0} % of ticks: lower drone.max_acceleration, and check its load and propellers."),
            (tally.TopSpeed > 1.2 * drone.MaxSpeed,
                $"It reached {tally.TopSpeed:F2} m/s, well over drone.max_speed: lower drone.max_acceleration."),
            (tally.MeanLinkQuality < 0.8,
                $"Only {100 * tally.MeanLinkQuality:F0} % of packets got through: move the radio nearer, or choose a channel away from Wi-Fi in drone.uri."),
            (tally.LeastVolts < 3.25f,
                $"The battery fell to {tally.LeastVolts:F2} V: shorten mission.duration, or swap batteries and resume."),
            (last.SearchSeconds > 30 && last.Metric > 0.9 * earlierMetric,
                "The metric did not fall in the second half of the search. If part of the target cannot be reached, lower safety.obstacle_margin; "
                + "with mission.forget_time set, this is expected."),
            (dropped > 0, $"{dropped} ticks are missing, because the disk did not keep up: give --out a faster one."),
        ];
        return hints.Where(hint => hint.Applies).Select(hint => hint.Text);
    }
}
