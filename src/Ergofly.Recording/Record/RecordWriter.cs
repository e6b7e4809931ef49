using System.Runtime.InteropServices;
using Ergofly.Flight;
using Ergofly.Planning;
using Microsoft.Win32.SafeHandles;

namespace Ergofly.Recording;

/// <summary>
/// Writes flight.mcap: decides what is kept and how often, and begins a new file when one is full. Ticks cost no allocation. If the
/// disk fails, the rest of the record is lost and the caller goes on.
/// </summary>
public sealed class RecordWriter : IDisposable
{
    /// <summary>How often moving obstacles are drawn, here and in a report.</summary>
    internal const double MovingSeconds = 0.1;

    private const double PoseSeconds = 0.04, RestSeconds = 10, ChunkSeconds = 0.2, SyncSeconds = 0.5;
    private const int ChunkBytes = 1 << 18;

    private readonly RecordFiles _files;
    private readonly McapWriter _mcap = new();
    private readonly FoxgloveMessages _foxglove = new();
    private readonly ByteBuffer _bytes = new(1 << 16);
    private readonly List<Obstacle> _moving;
    private readonly Throttle _movingPictures = new(MovingSeconds);
    private readonly Drone[] _drones;
    private readonly int _setupChannel, _sceneChannel, _movingChannel, _logChannel, _mapChannel;
    private (RecordSetup Setup, FlightSettings Settings) _current;
    private double _now, _nextChunk, _nextSync;
    private long _syncedLength;
    private int _part;
    private int _notAtRest;

    /// <exception cref="IOException">The file cannot be created.</exception>
    public RecordWriter(RecordFiles files, RecordSetup setup, FlightSettings settings)
    {
        (_files, _current, _moving) = (files, (setup, settings), new List<Obstacle>(setup.MovingCapacity));
        (_setupChannel, _sceneChannel) = (_mcap.Declare("/setup", RecordSetup.Schema), _mcap.Declare("/scene", FoxgloveSchemas.Scene));
        (_movingChannel, _logChannel) = (_mcap.Declare("/obstacles", FoxgloveSchemas.Scene), _mcap.Declare("/log", FoxgloveSchemas.Log));
        _mapChannel = _mcap.Declare("/map", LearntMap.Schema);
        _drones = [.. setup.Drones.Select((_, index) => new Drone(_mcap, setup, index))];
        var (file, scratch) = files.Create(keep: files.KeepsEarlier);
        Guard(writer => writer.Open(file, scratch));
    }

    /// <summary>Why writing stopped, if it has.</summary>
    public string? Failure { get; private set; }

    /// <summary>After a reload.</summary>
    public void Add(RecordSetup setup, FlightSettings settings)
    {
        _current = (setup, settings);
        Guard(static writer => writer.WriteSetup());
    }

    /// <param name="level">From 1 for debug to 4 for an error.</param>
    public void AddEvent(int level, string source, string text) =>
        Guard((level, source, text), static (writer, line) => writer.WriteEvent(line.level, line.source, line.text));

    public void Add(LearntMap map) => Guard(map, static (writer, map) => writer.WriteMap(map));

    public void Add(int index, JournalEntry entry)
    {
        var (drone, tick) = (_drones[index], entry.Tick);
        var (wasActive, last) = (_notAtRest > 0, drone.Input.State);
        _notAtRest += (tick.Phase.IsAtRest() ? 0 : 1) - (drone.Phase.IsAtRest() ? 0 : 1);
        _now = Math.Max(_now, tick.Time);

        // A daemon may wait on the floor for weeks. Of that time, only changes and an occasional tick are kept.
        var isNews = wasActive || tick.Phase != drone.Phase || entry.Input.Revision != last.Input.Revision
            || entry.Target.Time != last.Target.Time;
        drone.Phase = tick.Phase;
        if (isNews || tick.Time - last.Input.Time >= RestSeconds)
        {
            Guard((drone, entry), static (writer, tick) => writer.WriteTick(tick.drone, tick.entry));
        }

        if (_mcap.PendingBytes > ChunkBytes || (_files.IsLive && _now >= _nextChunk))
        {
            Flush();
        }
    }

    /// <summary>Ends the file, with its index.</summary>
    public void Dispose()
    {
        Guard(writer => writer._mcap.Finish());
        _mcap.Dispose();
        _foxglove.Dispose();
    }

    private long Stamp(double seconds) => (long)(_current.Setup.Start * 1e9) + (long)Math.Round(seconds * 1e9);

    private void Open(SafeFileHandle file, SafeFileHandle scratch)
    {
        _mcap.Open(file, scratch, $"ergofly {_current.Setup.Version}");
        Array.ForEach(_drones, drone => drone.Input.Restart());
        WriteSetup();
        _mcap.EndChunk();
    }

    private void WriteSetup()
    {
        _mcap.Add(_setupChannel, Stamp(_now), (_current.Setup with { Part = _part }).ToJson());
        _mcap.Add(_sceneChannel, Stamp(_now), _foxglove.Scene(Stamp(_now), _current.Settings));
    }

    private void WriteEvent(int level, string source, string text) =>
        _mcap.Add(_logChannel, Stamp(_now), _foxglove.Log(Stamp(_now), level, source, text));

    private void WriteMap(LearntMap map)
    {
        var fields = new FieldWriter(_bytes.Clear());
        map.Visit(ref fields);
        _mcap.Add(_mapChannel, Stamp(_now), _bytes.Written);
    }

    private void WriteTick(Drone drone, JournalEntry entry)
    {
        var (time, fields) = (Stamp(entry.Tick.Time), new FieldWriter(_bytes));
        drone.Input.Write(entry, _bytes.Clear());
        _mcap.Add(drone.Inputs, time, _bytes.Written);
        _bytes.Clear();
        TickLayout.Visit(ref fields, entry.Tick);
        _mcap.Add(drone.Ticks, time, _bytes.Written);
        WriteScene(drone, entry);
    }

    private void WriteScene(Drone drone, JournalEntry entry)
    {
        var (tick, time) = (entry.Tick, Stamp(entry.Tick.Time));
        if (tick.Position.IsFinite() && drone.PosePictures.TryPass(tick.Time))
        {
            _mcap.Add(drone.Poses, time, _foxglove.Pose(time, tick.Position, entry.Input.Report.Telemetry.YawDegrees));
        }

        if (entry.Plans.Count > 0)
        {
            _mcap.Add(drone.Plans, time, _foxglove.Paths(time, CollectionsMarshal.AsSpan(entry.Plans), entry.PointsEach, isRoute: false));
        }

        if (entry.Route.Count > 0)
        {
            _mcap.Add(drone.Routes, time, _foxglove.Paths(time, CollectionsMarshal.AsSpan(entry.Route), entry.Route.Count, isRoute: true));
        }

        if (entry.Sightings.Length > 0 && _movingPictures.TryPass(tick.Time))
        {
            _moving.Clear();
            foreach (var slot in entry.Sightings)
            {
                _moving.AddRange(slot is { } seen ? [seen.Shape] : []);
            }

            _mcap.Add(_movingChannel, time, _foxglove.Moving(time, CollectionsMarshal.AsSpan(_moving), _current.Settings.Workspace));
        }
    }

    private void Flush()
    {
        _nextChunk = _now + ChunkSeconds;
        Guard(static writer => writer.WriteOut());
    }

    private void WriteOut()
    {
        _mcap.EndChunk();
        if (_mcap.Length >= _files.BytesEach)
        {
            _mcap.Finish();
            var (file, scratch) = _files.Create(keep: true);
            _part++;
            Open(file, scratch);
        }

        if (_files.IsLive && _now >= _nextSync)
        {
            if (_mcap.Length != _syncedLength)
            {
                RandomAccess.FlushToDisk(_mcap.File);
            }

            // The file's time tells a viewer that the loop still ticks, even while nothing is worth recording.
            File.SetLastWriteTimeUtc(_mcap.File, DateTime.UtcNow);
            (_nextSync, _syncedLength) = (_now + SyncSeconds, _mcap.Length);
        }
    }

    private void Guard(Action<RecordWriter> write) => Guard(write, static (writer, write) => write(writer));

    /// <summary>All writing goes through here, so that none follows a failure. Passing the argument saves a closure.</summary>
    private void Guard<T>(T argument, Action<RecordWriter, T> write)
    {
        try
        {
            if (Failure is null)
            {
                write(this, argument);
            }
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException)
        {
            // The last is how .NET reports a file that has outgrown its file system's limit.
            Failure = failure is ArgumentOutOfRangeException ? $"{_files.Path} is as large as this disk allows" : failure.Message;
        }
    }

    private sealed class Drone
    {
        public Drone(McapWriter mcap, RecordSetup setup, int index)
        {
            // Foxglove's message paths would trip over most other characters.
            var name = setup.Drones[index].Name;
            var prefix = name.All(letter => char.IsAsciiLetterOrDigit(letter) || letter == '_') ? name : $"drone-{index + 1}";
            int Declare(string topic, McapSchema schema) => mcap.Declare($"/{prefix}/{topic}", schema, ("drone", $"{index}"));
            (Ticks, Inputs, Poses) =
                (Declare("tick", TickLayout.Schema), Declare("input", InputLayout.Schema), Declare("pose", FoxgloveSchemas.Pose));
            (Plans, Routes) = (Declare("plans", FoxgloveSchemas.Scene), Declare("route", FoxgloveSchemas.Scene));
            Input = new InputLayout(setup.MovingCapacity, setup.Scene.ModeCount);
        }

        public int Ticks { get; }

        public int Inputs { get; }

        public int Poses { get; }

        public int Plans { get; }

        public int Routes { get; }

        public InputLayout Input { get; }

        public Phase Phase { get; set; }

        public Throttle PosePictures { get; } = new(PoseSeconds);
    }
}
