using Microsoft.Extensions.Logging;

namespace Ergofly.Daemon;

/// <summary>What 'simulate' does: plays a config's events in a <see cref="VirtualLab"/>, until nothing more will happen.</summary>
public sealed partial class SimulationRun : IDisposable
{
    /// <summary>From SIGTERM to SIGKILL, as in the systemd unit.</summary>
    private const double StopSeconds = 60;

    private readonly SimulationConfig _config;
    private readonly DirectoryInfo? _state;
    private readonly ScriptPlayer _script;
    private readonly ILogger _logger;

    /// <param name="folder">Null to write no files.</param>
    /// <exception cref="InputException">The config cannot be simulated.</exception>
    public SimulationRun(Scenario scenario, int seed, string? folder, ILoggerFactory logging)
    {
        ThrowIfUnfit(scenario);
        _config = scenario.Simulation;
        _logger = logging.CreateLogger("sim");

        // What one process leaves for the next is kept apart from what the real daemon has saved.
        if (_config.Events.Any(item => item.Action is SimAction.RunDaemon or SimAction.RunRescue))
        {
            _state = Directory.CreateTempSubdirectory("ergofly-");
        }

        var options = new LabOptions(seed)
        {
            Folder = folder,
            CacheFolder = _state?.FullName,
            FlyOnce = _config.ScriptedStarts == 0,
            Adapt = Adapt,
        };
        Lab = new VirtualLab(scenario, options, logging);
        _script = new ScriptPlayer(Lab, _config.Events, _logger);
    }

    public VirtualLab Lab { get; }

    /// <summary>Writes the summary to <paramref name="output"/>.</summary>
    /// <param name="stop">Ends it early, with a landing.</param>
    public ExitCode Run(TextWriter output, CancellationToken stop)
    {
        while (!IsOver() && Lab.Now < _config.TimeLimitSeconds && !stop.IsCancellationRequested)
        {
            _script.PlayEvents();
            Step();
        }

        if (!IsOver() && !stop.IsCancellationRequested)
        {
            LogTimeLimit(_logger, Lab.Now);
        }

        EndDaemon();
        Lab.WaitOutAftermath();
        var outcomes = Lab.Outcomes;
        output.Write(Lab.Daemon.Rig.Recorder.Summarize(outcomes));
        var code = FlightSummary.Worst(outcomes).ToExitCode();
        if (_script.Next is not { } missed || stop.IsCancellationRequested)
        {
            return code;
        }

        var hasNeverStarted = !Lab.Daemon.Core.FliesOnce && Array.TrueForAll(Lab.Drones, drone => drone.SecondsSinceLiftOff < 0);
        LogMissed(_logger, missed.Name, hasNeverStarted
            ? "Nothing took off: where any event says ctl = \"start\", the daemon waits for one that comes in phase \"ground\""
            : "Check what it waits for, or raise sim.time_limit");
        return code == ExitCode.Done ? ExitCode.BadInput : code;
    }

    public void Dispose()
    {
        Lab.Dispose();
        _state?.Delete(recursive: true);
    }

    private static void ThrowIfUnfit(Scenario scenario)
    {
        var config = scenario.Simulation;
        double[] bounds = [scenario.Flight.SearchSeconds, config.Drone.BatterySeconds, config.TimeLimitSeconds];
        if (Array.TrueForAll(bounds, double.IsInfinity))
        {
            throw new InputException(
                $"{scenario.Path}: mission.duration: an endless mission cannot be simulated. Add --set mission.duration=600.");
        }

        if (scenario.Sensor is { } sensor && config.Drone.Sensor is null && !(sensor.Variable is null && config.IsFeedScripted))
        {
            throw new InputException($"{scenario.Path}: sim.sensor.file: the virtual sensor needs a terrain to measure, "
                + "and sensor.variable must name a log variable.");
        }
    }

    [LoggerMessage(LogLevel.Warning, "t={Time:F1} sim.time_limit is reached, and the daemon is told to end")]
    private static partial void LogTimeLimit(ILogger logger, double time);

    [LoggerMessage(LogLevel.Error, "{Event}: never happened, nor did any after it. {Advice}")]
    private static partial void LogMissed(ILogger logger, string @event, string advice);

    private Scenario Adapt(Scenario scenario) => scenario.ForSimulation() with
    {
        CoveragePath = scenario.CoveragePath is null || _state is null ? null : Path.Combine(_state.FullName, "coverage.json"),
    };

    private bool IsOver()
    {
        if (_script.Next is not null)
        {
            return _script.IsStuck;
        }

        // With --fly, the daemon says itself when it is done.
        var isIdle = Lab.Daemon is { State: ProcessState.Running, Core.FliesOnce: false, Rig.IsAtRest: true } && _script.HasSettled;
        return isIdle || !Lab.IsAttended;
    }

    private void Step()
    {
        _script.RepeatFeedMessages();
        Lab.Step();
    }

    /// <summary>As 'systemctl stop' would.</summary>
    private void EndDaemon()
    {
        Lab.Daemon.Signal("SIGTERM");
        for (var end = Lab.Now + StopSeconds; Lab.IsAttended && Lab.Now < end;)
        {
            Step();
        }

        Lab.Daemon.Signal("SIGKILL");
    }
}
