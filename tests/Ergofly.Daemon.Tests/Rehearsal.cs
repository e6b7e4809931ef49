using Ergofly.Flight;
using Ergofly.Planning;
using Ergofly.Simulation;
using Microsoft.Extensions.Logging;

namespace Ergofly.Daemon.Tests;

/// <summary>The whole daemon on a virtual clock, stepped by a test, with its log and the drone's true path kept.</summary>
internal sealed class Rehearsal : ILoggerFactory, ILogger
{
    private readonly VirtualFlight _flight;
    private readonly List<string> _log = [];

    public Rehearsal(string config, int seed, params string[] overrides)
        : this(config, seed, new Outputs(Folder: null), overrides)
    {
    }

    public Rehearsal(string config, int seed, Outputs outputs, params string[] overrides)
    {
        Rig = new FlightRig(ScenarioReader.Load(File.Exists(config) ? config : Repository.Scenario(config), overrides, Assert.Fail),
            isSimulated: true, seed, outputs, this);
        _flight = new VirtualFlight(Rig);
    }

    public FlightRig Rig { get; }

    public VirtualDrone Drone => Rig.Drones[0].VirtualDrone!;

    public TickRecord Last => Rig.Drones[0].Status;

    public double Now => _flight.Now;

    public List<(Phase Phase, Vector3 Position, Vector3 Velocity, bool Green)> Path { get; } = [];

    public string LogText => string.Join('\n', _log);

    /// <summary>From the true rim to the fixed obstacles.</summary>
    public float LeastClearance =>
        Path.Min(point => Obstacle.Nearest(Rig.Scenario.Flight.Obstacles.Span, point.Position)) - Rig.Scenario.Flight.DroneRadius;

    public void RunUntil(Func<bool> done, double withinSeconds = 600)
    {
        for (var (limit, step) = (_flight.Now + withinSeconds, 0); !done(); step++)
        {
            Assert.True(_flight.Now < limit, _flight.Now < limit ? null : $"still in {Last.Phase}:\n{LogText}");
            _flight.Step();
            if (step % 10 == 0)
            {
                Path.Add((Rig.Drones[0].Loop.Phase, Drone.Position, Drone.Velocity, Drone.ShowsGreen));
            }
        }
    }

    public void RunUntil(Phase phase, double withinSeconds = 600) => RunUntil(() => Rig.Drones[0].Loop.Phase == phase, withinSeconds);

    public void RunFor(double seconds)
    {
        var end = _flight.Now + seconds;
        RunUntil(() => _flight.Now >= end, seconds + 1);
    }

    public void Start()
    {
        RunUntil(Phase.Ground);
        Rig.Drones[0].Loop.Submit(Request.Start);
        RunUntil(Phase.Preflight, 1);
    }

    public void SearchFor(double seconds)
    {
        Start();
        RunUntil(Phase.Search, 30);
        RunFor(seconds);
    }

    public Cause Finish(double withinSeconds = 600)
    {
        var ended = Rig.Drones[0].Loop.Output.MissionsEnded;
        RunUntil(() => Rig.Drones[0].Loop.Output.MissionsEnded > ended, withinSeconds);
        return Last.Outcome;
    }

    public Cause FlyMission()
    {
        Start();
        return Finish(4000);
    }

    /// <summary>Waits out the firmware's timeouts first, since a lock may come late.</summary>
    public void AssertLandedUnlocked()
    {
        RunFor(4);
        Assert.True(Drone is { IsLocked: false, IsCrashed: false, Position.Z: 0, Reboots: 0, NonFiniteSetpoints: 0 },
            $"{Drone.Supervisor}\n{LogText}");
        Assert.InRange(Drone.TouchdownSpeed, 0.01, 0.7);
    }

    public void Dispose() => Rig.Dispose();

    ILogger ILoggerFactory.CreateLogger(string categoryName) => this;

    void ILoggerFactory.AddProvider(ILoggerProvider provider) => throw new NotSupportedException();

    IDisposable? ILogger.BeginScope<TState>(TState state) => null;

    bool ILogger.IsEnabled(LogLevel logLevel) => true;

    void ILogger.Log<TState>(
        LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter) =>
        _log.Add(formatter(state, exception));
}
