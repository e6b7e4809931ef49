using Ergofly.Flight;
using Ergofly.Mapping;
using Ergofly.Planning;
using Ergofly.Recording;

namespace Ergofly.Daemon;

/// <summary>
/// The mapping thread's job: takes readings from the link threads, fits the model, and hands on targets and maps. It does not allocate.
/// </summary>
public sealed class MapKeeper
{
    public const double StepSeconds = 0.2;
    internal const string SamplesHeader = "t,drone,x,y,z,value";
    private const double SnapshotSeconds = 1;

    private readonly OnlineMap _map;
    private readonly (string Name, SensorTap Tap)[] _sensors;
    private readonly CsvFile? _samples;
    private Target _prior;
    private double _lastSnapshot;
    private int _refreshesShown;

    /// <param name="samples">Gets a row of <see cref="SamplesHeader"/> for each reading.</param>
    internal MapKeeper(
        SensorConfig config, Target prior, IEnumerable<(string Name, SensorTap Tap)> sensors, int seed, CsvFile? samples)
    {
        _map = new OnlineMap(prior, config.Kernel, config.MostSamples, seed);
        _prior = prior;
        _sensors = [.. sensors.Select(sensor => (CsvFile.Field(sensor.Name), sensor.Tap))];
        Targets = new(() => new FedTarget(prior.Basis.Count));
        Maps = new(() => new LearntMap(EntropyField.Count, config.MostSamples));
        _samples = samples;
    }

    /// <summary>Out, to one thread.</summary>
    public LatestValue<FedTarget> Targets { get; }

    /// <summary>Out, to one thread.</summary>
    public LatestValue<LearntMap> Maps { get; }

    public string? Failure => _samples?.Failure;

    /// <param name="prior">The config's target, as last reloaded.</param>
    public void Step(double now, Target prior)
    {
        if (prior != _prior)
        {
            _prior = prior;
            _map.WeighBy(prior);
        }

        foreach (var (name, tap) in _sensors)
        {
            while (tap.Readings.TryRead(out var reading))
            {
                var (time, at, value) = reading;
                _map.Add(new Sample(at, value));
                _samples?.Row($"{time:F3},{name},{at.X:F4},{at.Y:F4},{at.Z:F4},{value:G7}");
            }
        }

        _samples?.Flush();
        if (_map.Step(now))
        {
            FedTarget.Publish(Targets, _map.Target, isSet: true, now);
        }

        if (_map.Refreshes != _refreshesShown && now - _lastSnapshot >= SnapshotSeconds)
        {
            _lastSnapshot = now;
            _refreshesShown = _map.Refreshes;
            Describe(Maps.Draft, now);
            Maps.Publish();
        }
    }

    /// <summary>map.csv. For any thread.</summary>
    public string ToCsv(LearntMap map) => "x,y,z,mean,deviation\n"
        + string.Concat(_map.Field.Points.ToArray().Zip(map.Means, map.Deviations)
            .Select(row => $"{row.First.X},{row.First.Y},{row.First.Z},{row.Second},{row.Third}\n"));

    private void Describe(LearntMap map, double now)
    {
        map.Time = now;
        map.Shape = _map.Field.Shape;
        map.Means.Clear();
        map.Deviations.Clear();
        map.Samples.Clear();
        for (var i = 0; i < EntropyField.Count; i++)
        {
            map.Means.Add((float)_map.Field.Means[i]);
            map.Deviations.Add((float)_map.Field.Deviations[i]);
        }

        foreach (var (at, value) in _map.Model.Samples)
        {
            map.Samples.AddRange(at.X, at.Y, at.Z, (float)value);
        }
    }
}
