using System.Collections.Concurrent;
using Ergofly.Flight;
using Ergofly.Recording;
using Microsoft.Extensions.Logging;

namespace Ergofly.Daemon;

/// <summary>The writer thread's job: turns the control thread's journal into log lines and files.</summary>
public sealed partial class Recorder : IDisposable
{
    private const double FlushSeconds = 1;

    private readonly FlightRig _rig;
    private readonly RecordSetup _setup;
    private readonly ILogger _logger;
    private readonly FlightFiles? _files;
    private readonly RecordWriter? _record;
    private readonly FlightLog[] _logs;
    private readonly CoverageFile _coverage;
    private readonly ConcurrentQueue<(RecordSetup, FlightSettings)> _reloads = new();
    private readonly HashSet<string> _reported = [];
    private double _lastFlush;
    private double _lastMap;
    private double _savedSeconds;

    public Recorder(FlightRig rig, RecordSetup setup, Outputs outputs, ILoggerFactory logging)
    {
        var (scenario, names) = (rig.Scenario, rig.Scenario.Drones.Select(drone => drone.Name).ToList());
        (_rig, _setup, _logger, _coverage) = (rig, setup, logging.CreateLogger("ergofly"), new CoverageFile(scenario.Flight.Target.Basis));
        _logs = [.. names.Select(
            name => new FlightLog(rig.Events.CreateLogger(name), logging.CreateLogger(name), scenario.Log.StatusSeconds))];
        _files = outputs.Folder is null ? null : new FlightFiles(outputs.Folder, names, scenario.Flight);
        try
        {
            _record = outputs.Prepare(scenario.Record) is { } files ? new RecordWriter(files, setup, scenario.Flight) : null;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            ReportFailure(failure.Message);
        }
    }

    /// <summary>The outcome if no mission ever begins.</summary>
    public Cause OutcomeWithoutMission { get; set; } = Cause.Interrupted;

    private Cause[] Outcomes => Array.ConvertAll(_logs, log => log.Last.Outcome == Cause.None ? OutcomeWithoutMission : log.Last.Outcome);

    /// <summary>From any thread, before the settings take effect.</summary>
    public void NoteReload(Scenario next) => _reloads.Enqueue((RecordedConfig.Repack(_setup, next), next.Flight));

    public void Drain()
    {
        // The second look finds any tick that was written during the first, and belongs before the one found.
        while (Earliest() >= 0 && Earliest() is var drone && _rig.Drones[drone].Loop.Output.Journal is var journal && journal.MoveNext())
        {
            while (_reloads.TryDequeue(out var reload))
            {
                _record?.Add(reload.Item1, reload.Item2);
            }

            _logs[drone].Add(journal.Entry);
            _files?.Add(drone, journal.Entry);
            _record?.Add(drone, journal.Entry);
            while (_rig.Events.TryTake(out var entry))
            {
                _record?.AddEvent((int)entry.Level, entry.Source, entry.Text);
            }
        }

        if (_rig.Map?.Maps.Read() is { } map && map.Time != _lastMap)
        {
            _lastMap = map.Time;
            _record?.Add(map);
        }

        if (_logs[0].Last.Time - _lastFlush >= FlushSeconds)
        {
            _lastFlush = _logs[0].Last.Time;
            Flush();
        }
    }

    /// <summary>Writes the summary and the picture. This allocates freely, so it is for when nothing flies.</summary>
    /// <returns>The summary.</returns>
    public string Summarize()
    {
        Drain();
        Flush();
        var (summary, last) = (FlightSummary.Of(_rig, _logs, Outcomes), _logs[0].Last);
        try
        {
            var coverage = double.IsNaN(last.Metric) ? "" : $", {last.SearchSeconds:F0} s of search, metric {last.Metric:G3}";
            _files?.Conclude(summary, $"{_rig.Scenario.Name}: {FlightSummary.Worst(Outcomes).Name().Replace('_', ' ')}{coverage}");
            _files?.Save("map.csv", _rig.Map?.ToCsv(_rig.Map.Maps.Read()));
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            ReportFailure(failure.Message);
        }

        return summary;
    }

    public Cause Conclude(TextWriter output)
    {
        output.Write(Summarize());
        return FlightSummary.Worst(Outcomes);
    }

    public void Dispose()
    {
        _files?.Dispose();
        _record?.Dispose();
        ReportFailure(_record?.Failure);
    }

    /// <summary>Ticks are recorded in the order in which they ran, since drones hear of each other.</summary>
    /// <returns>The drone whose waiting tick is the oldest; -1 if none waits.</returns>
    private int Earliest()
    {
        var (found, earliest) = (-1, double.PositiveInfinity);
        for (var drone = 0; drone < _logs.Length; drone++)
        {
            var time = _rig.Drones[drone].Loop.Output.Journal.NextTime;
            (found, earliest) = time < earliest ? (drone, time) : (found, earliest);
        }

        return found;
    }

    private void Flush()
    {
        if (_rig.Scenario.CoveragePath is { } path && _rig.Drones[0].Loop.Output.Progress.Read() is { SearchSeconds: > 0 } progress
            && progress.SearchSeconds != _savedSeconds)
        {
            _savedSeconds = progress.SearchSeconds;
            ReportFailure(_coverage.TrySave(path, progress));
        }

        _files?.Flush();
        ReportFailure(_files?.Failure);
        ReportFailure(_rig.Map?.Failure);
        ReportFailure(_record?.Failure);
    }

    private void ReportFailure(string? reason)
    {
        if (reason is not null && _reported.Add(reason))
        {
            LogCannotWrite(_logger, reason);
        }
    }

    [LoggerMessage(LogLevel.Error, "cannot write, and flying on without: {Reason}")]
    private static partial void LogCannotWrite(ILogger logger, string reason);
}
