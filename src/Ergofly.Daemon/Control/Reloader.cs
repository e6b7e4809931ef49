using Microsoft.Extensions.Logging;

namespace Ergofly.Daemon;

/// <summary>Applies the config file to a running daemon: all of it between two ticks, or none of it.</summary>
public sealed partial class Reloader(FlightRig rig, ILogger logger, SystemdLink? systemd = null)
{
    private const int MostLinesShown = 40;

    private static readonly string[] LivePrefixes =
    [
        "target.", "obstacle", "safety.", "failsafe.", "feed.timeout", "mission.duration", "mission.forget_time", "mission.goal", "plan.",
        "drone.max_speed", "drone.max_acceleration", "drone.radius",
        "planner.temperature", "planner.step_scale", "planner.obstacle_weight", "planner.iterations", "planner.mission_iterations",
        "planner.first_pass",
    ];

    private readonly Lock _oneAtATime = new();
    private Scenario _current = rig.Scenario;

    public static bool IsLive(string key) =>
        key != "failsafe.firmware_watchdog" && LivePrefixes.Any(prefix => key.StartsWith(prefix, StringComparison.Ordinal));

    /// <returns>What changed.</returns>
    /// <exception cref="InputException">Why nothing did.</exception>
    public string Reload()
    {
        lock (_oneAtATime)
        {
            systemd?.Reloading();
            try
            {
                var lines = Apply(ScenarioReader.Load(_current.Path, _current.Overrides, warning => LogWarning(logger, warning)));
                lines.ForEach(line => LogChange(logger, line));
                return string.Concat(lines.Select(line => line + "\n"));
            }
            catch (Exception failure)
            {
                LogRefused(logger, failure.Message);
                throw new InputException($"Nothing was changed.\n{failure.Message}");
            }
            finally
            {
                systemd?.Ready();
            }
        }
    }

    /// <summary>Defaults follow other keys, and are not changes of their own.</summary>
    private static List<(string Path, string Key, string? Old, string? New)> Differences(Scenario before, Scenario after)
    {
        var (olds, news) = (before.Source.Settings.DistinctBy(item => item.Path)
            .ToDictionary(item => item.Path), after.Source.Settings.DistinctBy(item => item.Path).ToDictionary(item => item.Path));
        return [.. olds.Keys.Union(news.Keys)
            .Select(path => (Path: path, Old: olds.GetValueOrDefault(path), New: news.GetValueOrDefault(path)))
            .Where(pair => pair.Old.Value != pair.New.Value && (pair.Old.IsWritten || pair.New.IsWritten))
            .Select(pair => (pair.Path, pair.Old.Key ?? pair.New.Key, pair.Old.Value, pair.New.Value))];
    }

    private List<string> Apply(Scenario next)
    {
        var changes = Differences(_current, next);
        var (old, flight) = (_current.Flight, next.Flight);
        if (changes.Where(change => !IsLive(change.Key)).Select(change => change.Path).ToList() is { Count: > 0 } fixedKeys)
        {
            throw new InputException($"These need a restart: {string.Join(", ", fixedKeys)}. Put them back to reload the rest.");
        }

        if (!next.Drones.Select(drone => (drone.Name, drone.Address))
            .SequenceEqual(_current.Drones.Select(drone => (drone.Name, drone.Address))))
        {
            throw new InputException("The list of drones has changed, which needs a restart.");
        }

        List<string> lines =
            [.. changes.Take(MostLinesShown).Select(change => $"{change.Path}: {change.Old ?? "(none)"} -> {change.New ?? "(none)"}")];
        lines.AddRange(changes.Count > MostLinesShown ? [$"... and {changes.Count - MostLinesShown} more"] : []);
        lines.AddRange(old.Obstacles.Span.SequenceEqual(flight.Obstacles.Span)
            ? []
            : [$"obstacles: {old.Obstacles.Length} before, {flight.Obstacles.Length} now"]);
        lines.AddRange(old.Target.Coefficients.SequenceEqual(flight.Target.Coefficients)
            ? []
            : [$"target: moved by a metric of {old.Target.Basis.Metric(old.Target.Coefficients, flight.Target.Coefficients):G3}"]);
        next = next with { Flight = flight with { Revision = old.Revision + 1, Itinerary = old.Itinerary } };
        rig.Recorder.NoteReload(next);
        _current = next;
        foreach (var (drone, own) in rig.Drones.Zip(next.FlightOfEach()))
        {
            drone.Agent.Channel.Settings = own;
        }

        return lines.Count > 0 ? lines : ["nothing has changed"];
    }

    [LoggerMessage(LogLevel.Information, "reload: {Change}")]
    private static partial void LogChange(ILogger logger, string change);

    [LoggerMessage(LogLevel.Warning, "reload: {Warning}")]
    private static partial void LogWarning(ILogger logger, string warning);

    [LoggerMessage(LogLevel.Error, "reload refused, and nothing changed: {Reason}")]
    private static partial void LogRefused(ILogger logger, string reason);
}
