using Ergofly.Flight;
using Ergofly.Planning;
using Ergofly.Recording;

namespace Ergofly.Cli;

/// <summary>summary.json of a flight.</summary>
internal static class FlightSummary
{
    public static string Of(FlightRig rig, FlightLog log, Cause outcome) => JsonText.Of(json =>
    {
        var statistics = rig.Loop.Statistics;
        json.WriteString("outcome", outcome.Name());
        json.WriteMeasure("metric", log.Last.Metric);
        json.WriteMeasure("search_s", log.Last.SearchSeconds);
        json.WriteMeasure("min_clearance_m", log.Mission.LeastClearance);
        json.WriteMeasure("filter_share", log.Mission.FilterShare);
        json.WriteString("isa", Simd.InstructionSet);
        json.WriteNumber("ticks", statistics.TickTimes.Count);
        json.WriteNumber("deadline_misses", statistics.DeadlineMisses);
        foreach (var (name, times) in new[] { ("tick_us", statistics.TickTimes), ("wake_late_us", statistics.Lateness) })
        {
            json.WriteStartObject(name);
            json.WriteMeasure("p50", Math.Round(times.Percentile(0.5), 1));
            json.WriteMeasure("p99", Math.Round(times.Percentile(0.99), 1));
            json.WriteMeasure("max", Math.Round(times.MaxMicroseconds, 1));
            json.WriteEndObject();
        }

        json.WriteNumber("control_allocated_bytes", statistics.AllocatedBytes);
        json.WriteNumber("link_allocated_bytes_in_flight", rig.Agent.AllocatedBytesInFlight);
        json.WriteNumber("gc_collections_in_flight", statistics.CollectionsInFlight);
        json.WriteNumber("deadline_misses_during_gc", statistics.MissesDuringCollections);
        json.WriteNumber("dropped_records", rig.Loop.Journal.Dropped);
        if (rig.Sensor?.Counts is { } readings)
        {
            json.WriteStartObject("readings");
            json.WriteNumber("used", readings.Used);
            json.WriteNumber("invalid", readings.Invalid);
            json.WriteNumber("stuck", readings.Stuck);
            json.WriteNumber("unplaced", readings.Unplaced);
            json.WriteEndObject();
        }

        if (rig.VirtualDrone is { } drone)
        {
            Emulator.WriteDrones(json, [(rig.Scenario.OnlyDrone.Name, drone)]);
        }
    });
}
