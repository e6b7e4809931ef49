using Ergofly.Flight;
using Ergofly.Planning;

namespace Ergofly.Recording;

/// <summary>The files of an output folder. They are streamed in fixed memory, however long the daemon runs.</summary>
public sealed class FlightFiles : IDisposable
{
    private const double ObstacleSeconds = 0.05;

    private readonly string _folder;
    private readonly FlightSettings _settings;
    private readonly TraceFile _trace;
    private readonly CsvFile _obstacles;
    private readonly PathSketch[] _paths;
    private readonly Phase[] _phases;
    private readonly List<Obstacle> _lastSeen = [];
    private double _nextObstacles;

    /// <exception cref="IOException">The folder or a file in it cannot be created.</exception>
    public FlightFiles(string folder, IReadOnlyList<string> droneNames, FlightSettings settings)
    {
        (_folder, _settings) = (folder, settings);
        Directory.CreateDirectory(folder);
        _trace = new TraceFile(folder, droneNames);
        (_paths, _phases) = ([.. droneNames.Select(_ => new PathSketch())], new Phase[droneNames.Count]);
        _obstacles = new CsvFile(Path.Combine(folder, "obstacles.csv"), "t,id,x,y,z,radius");
    }

    /// <summary>Why writing stopped, if it has.</summary>
    public string? Failure => _trace.File.Failure ?? _obstacles.Failure;

    public void Add(int drone, JournalEntry entry)
    {
        var tick = entry.Tick;
        AddObstacles(tick, entry.Sightings);

        // A daemon may wait on the floor for weeks, so one row stands for each rest.
        var position = tick.TruePosition ?? tick.Position;
        if (position.IsFinite() && (!tick.Phase.IsAtRest() || tick.Phase != _phases[drone]))
        {
            _trace.Add(tick.Time, drone, tick.Phase.Name(), position);
        }

        if (tick.Phase == Phase.Preflight && Array.TrueForAll(_phases, Phases.IsAtRest))
        {
            Array.ForEach(_paths, path => path.Clear());
        }
        else if (tick.Phase == Phase.Search)
        {
            _paths[drone].Add(position);
        }

        _phases[drone] = tick.Phase;
    }

    /// <summary>Where a simulated drone is while no daemon runs.</summary>
    public void AddUnattended(double time, int drone, Vector3 position) => _trace.Add(time, drone, "unattended", position);

    public void Flush()
    {
        _trace.File.Flush();
        _obstacles.Flush();
    }

    /// <summary>Saves the summary, and draws the last search. This allocates, so it waits for the landing.</summary>
    public void Conclude(string summary, string title)
    {
        Save("summary.json", summary);
        var picture = new ScenePicture(_settings.Target, _settings.Obstacles.ToArray())
        {
            Title = title,
            MovingObstacles = _lastSeen,
            Paths = [.. _paths.Select(path => path.Points)]
        };
        Save("flight.svg", picture.ToSvg());
    }

    /// <param name="text">Null saves nothing.</param>
    public void Save(string name, string? text)
    {
        if (text is not null)
        {
            File.WriteAllText(Path.Combine(_folder, name), text);
        }
    }

    public void Dispose()
    {
        _trace.Dispose();
        _obstacles.Dispose();
    }

    private void AddObstacles(in TickRecord tick, ReadOnlySpan<Sighting?> sightings)
    {
        if (tick.Time < _nextObstacles || tick.Phase.IsAtRest())
        {
            return;
        }

        _nextObstacles = tick.Time + ObstacleSeconds - (_settings.TickSeconds / 2);
        _lastSeen.Clear();
        foreach (var slot in sightings)
        {
            if (slot is var (id, _, shape))
            {
                var center = shape.IsFullHeight ? shape.Center with { Z = _settings.Workspace.Min.Z } : shape.Center;
                var radius = shape.Radius + (shape.IsFullHeight ? shape.HalfSize with { Z = 0 } : shape.HalfSize).Length();
                _obstacles.Row($"{tick.Time:F3},{id},{center.X:F4},{center.Y:F4},{center.Z:F4},{radius:F4}");
                _lastSeen.Add(shape);
            }
        }
    }
}
