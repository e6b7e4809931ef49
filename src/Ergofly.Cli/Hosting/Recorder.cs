using Ergofly.Flight;
using Ergofly.Planning;
using Ergofly.Recording;
using Ergofly.Simulation;
using Microsoft.Extensions.Logging;

namespace Ergofly.Cli;

/// <summary>The writer thread's job: turns the control thread's records into log lines and files.</summary>
internal sealed partial class Recorder(Scenario scenario, FlightLoop loop, DroneAgent agent, string? folder, ILogger logger, VirtualDrone? drone) : IDisposable
{
    private const double FlushSeconds = 1;

    private readonly FlightFiles? _files = folder is null ? null : new FlightFiles(folder, scenario.OnlyDrone.Name, scenario.Flight);
    private readonly HashSet<string> _reported = [];
    private readonly FlightLog _log = new(logger, scenario.Log.StatusSeconds);
    private readonly CoverageFile _coverage = new(scenario.Flight.Target.Basis);
    private TickRecord _last = new() { Metric = double.NaN };
    private double _lastFlush;
    private double _savedSeconds;

    /// <summary>The outcome if no mission ever begins.</summary>
    public Cause OutcomeWithoutMission { get; set; } = Cause.Interrupted;

    private Cause Outcome => _last.Outcome == Cause.None ? OutcomeWithoutMission : _last.Outcome;

    public void Drain()
    {
        while (loop.Ticks.TryRead(out var tick))
        {
            _last = tick;
            _log.Add(tick);
            _files?.Add(tick);
        }

        while (loop.ObstacleRecords.TryRead(out var obstacle))
        {
            _files?.Add(obstacle);
        }

        if (_last.Time - _lastFlush >= FlushSeconds)
        {
            SaveCoverage();
            _lastFlush = _last.Time;
            _files?.Flush();
            ReportFailure(_files?.Failure);
        }
    }

    /// <summary>Writes the summary and the picture. This allocates freely, so it is for when nothing flies.</summary>
    /// <returns>The summary.</returns>
    public string Summarize()
    {
        Drain();
        SaveCoverage();
        var summary = JsonText.Of(WriteSummary);
        try
        {
            if (_files is not null)
            {
                _files.Flush();
                ReportFailure(_files.Failure);
                File.WriteAllText(Path.Combine(folder!, "summary.json"), summary);
                var coverage = double.IsNaN(_last.Metric) ? "" : $", {_last.SearchSeconds:F0} s of search, metric {_last.Metric:G3}";
                _files.WritePicture($"{scenario.Name}: {Outcome.Name().Replace('_', ' ')}{coverage}");
                LogPicture(logger, _files.PicturePath);
            }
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
        return Outcome;
    }

    public void Dispose() => _files?.Dispose();

    private void WriteSummary(System.Text.Json.Utf8JsonWriter json)
    {
        var statistics = loop.Statistics;
        json.WriteString("outcome", Outcome.Name());
        json.WriteMeasure("metric", _last.Metric);
        json.WriteMeasure("search_s", _last.SearchSeconds);
        json.WriteMeasure("min_clearance_m", _log.LeastClearance);
        json.WriteMeasure("filter_share", _log.FilterShare);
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
        json.WriteNumber("link_allocated_bytes_in_flight", agent.AllocatedBytesInFlight);
        json.WriteNumber("gc_collections_in_flight", statistics.CollectionsInFlight);
        json.WriteNumber("deadline_misses_during_gc", statistics.MissesDuringCollections);
        json.WriteNumber("dropped_records", loop.Ticks.Dropped + loop.ObstacleRecords.Dropped);
        if (drone is not null)
        {
            Emulator.WriteDrones(json, [(scenario.OnlyDrone.Name, drone)]);
        }
    }

    private void SaveCoverage()
    {
        if (scenario.CoveragePath is { } path && loop.Progress.Read() is { SearchSeconds: > 0 } progress && progress.SearchSeconds != _savedSeconds)
        {
            _savedSeconds = progress.SearchSeconds;
            ReportFailure(_coverage.TrySave(path, progress));
        }
    }

    private void ReportFailure(string? reason)
    {
        if (reason is not null && _reported.Add(reason))
        {
            LogCannotWrite(logger, reason);
        }
    }

    [LoggerMessage(LogLevel.Information, "picture: {Path}")]
    private static partial void LogPicture(ILogger logger, string path);

    [LoggerMessage(LogLevel.Error, "cannot write, and flying on without: {Reason}")]
    private static partial void LogCannotWrite(ILogger logger, string reason);
}
