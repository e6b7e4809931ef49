using System.Text.Json;
using Ergofly.Flight;
using Ergofly.Planning;

namespace Ergofly.Recording;

/// <summary>What the page shows of one drone in one mission.</summary>
internal sealed class DroneStory(int mostSamples, int snapshotBudget)
{
    private readonly Series _series = new(mostSamples);
    private readonly List<double> _metricBySecond = [];
    private long? _droppedBefore;
    private long _dropped;

    public FlightTally Tally { get; } = new();

    public TickRecord Last { get; private set; } = new() { Metric = double.NaN };

    public Snapshots Plans { get; } = new(snapshotBudget);

    public Snapshots Routes { get; } = new(snapshotBudget / 3);

    public void Add(JournalEntry entry)
    {
        Last = entry.Tick;
        _dropped = entry.Dropped - (_droppedBefore ??= entry.Dropped);
        Tally.Add(entry);
        if (Last.Position.IsFinite())
        {
            _series.Add(Last);
        }

        if (Last.SearchSeconds > _metricBySecond.Count + 1 && Last.Phase == Phase.Search)
        {
            _metricBySecond.Add(Last.Metric);
        }
    }

    public void WriteMembers(Utf8JsonWriter json, RecordedDrone drone, RecordedScene scene)
    {
        json.WriteString("name", drone.Name);
        json.WriteString("phase", Last.Phase.Name());
        json.WriteString("outcome", Last.Outcome == Cause.None ? null : Last.Outcome.Name());
        json.WriteMeasure("radius", drone.Radius);
        json.WriteMeasure("maxSpeed", drone.MaxSpeed);
        json.WriteMeasure("searchSeconds", Last.SearchSeconds);
        json.WriteMeasure("metric", Last.Metric);
        json.WriteMeasure("leastClearance", Tally.LeastClearance);
        json.WriteMeasure("filterShare", Tally.FilterShare);
        json.WriteMeasure("tickP99", Tally.TickTimes.Percentile(0.99));
        json.WriteStartObject("series");
        _series.Write(json);
        json.WriteEndObject();
        Plans.Write(json, "plans", scale: 100);
        Routes.Write(json, "routes", scale: 100);
        var earlier = _metricBySecond.Count > 0 ? _metricBySecond[_metricBySecond.Count / 2] : double.NaN;
        json.WriteTexts("hints", Hints.For(Tally, Last, drone, scene, earlier, _dropped));
    }
}
