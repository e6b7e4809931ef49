using Ergofly.Crazyflie;
using Ergofly.Flight;
using Ergofly.Planning;
using Ergofly.Simulation;
using Microsoft.Extensions.Logging;

namespace Ergofly.Cli;

/// <summary>Everything that a flight needs, wired together. It has no clock and no threads: those are all that run and simulate add.</summary>
internal sealed class FlightRig : IDisposable
{
    private const double SightingSeconds = 0.01;

    private readonly UsbDevices _usb = new();
    private readonly Lock _statusReader = new();
    private readonly ILink _link;
    private readonly Wanderers? _wanderers;
    private readonly Fault[] _stalls;
    private double _lastSighting = double.NegativeInfinity;

    /// <param name="address">Null for the built-in virtual drone.</param>
    public FlightRig(Scenario scenario, LinkAddress? address, int seed, Outputs outputs, ILoggerFactory logging)
    {
        var (drone, seeds, basis) = (scenario.OnlyDrone, new Random(seed), scenario.Flight.Target.Basis);
        var logger = (Events = new EventLog(logging)).CreateLogger(drone.Name);
        var resumed = scenario.CoveragePath is { } path ? new CoverageFile(basis).Load(path) : null;
        var flight = scenario.Flight.WithRoadmap();
        Scenario = scenario;
        VirtualDrone = address is null ? scenario.CreateVirtualDrone(drone, seeds.Next()) : null;
        _link = VirtualDrone ?? address!.Open(_usb);
        _wanderers = scenario.Simulation.Wanderers is { } wanderers ? new Wanderers(wanderers, basis.Workspace, [drone.Start], seeds.Next()) : null;
        _stalls = [.. scenario.Simulation.Drone.Faults.Where(fault => fault.Kind == FaultKind.ControlStall)];
        Feed = scenario.Feed is { } feed ? new Feed(basis, feed.Capacity) : null;
        Agent = VirtualDrone is null
            ? new DroneAgent(_link, new TocCache(Folders.Cache), flight, logger)
            : new DroneAgent(_link, cache: null, flight, logger) { Truth = () => VirtualDrone.Position };
        var setup = RecordedConfig.Pack(scenario, seeds.Next(), WandererCount + (scenario.Feed?.Capacity ?? 0), resumed, outputs.IsRealTime);
        Loop = new FlightLoop(Agent.Channel, setup.MovingCapacity, setup.Seed, resumed);
        Sensor = scenario.Sensor is { } sensor ? new SensorTap(sensor.Settings, logger) : null;
        Map = Sensor is null ? null : new MapKeeper(scenario.Sensor!, flight.Target, [(drone.Name, Sensor)], seeds.Next(), outputs.Folder);
        Recorder = new Recorder(this, setup, outputs, logging);
    }

    public Scenario Scenario { get; }

    public SensorTap? Sensor { get; }

    public MapKeeper? Map { get; }

    public EventLog Events { get; }

    public VirtualDrone? VirtualDrone { get; }

    public DroneAgent Agent { get; }

    public FlightLoop Loop { get; }

    public Recorder Recorder { get; }

    /// <summary>Belongs to the link thread; others may read its counts.</summary>
    public Feed? Feed { get; }

    /// <summary>The newest tick, for any thread but the control thread.</summary>
    public TickRecord Status
    {
        get
        {
            lock (_statusReader)
            {
                return Loop.Status.Read();
            }
        }
    }

    /// <summary>Whether a scheduled fault holds the control thread up now.</summary>
    public bool IsControlStalled
    {
        get
        {
            var stalled = false;
            foreach (var stall in _stalls)
            {
                stalled |= stall.IsActiveAt(VirtualDrone?.SecondsSinceLiftOff ?? -1);
            }

            return stalled;
        }
    }

    private int WandererCount => _wanderers?.Count ?? 0;

    /// <summary>The link thread's job, once a millisecond.</summary>
    public void StepLink(double now)
    {
        Agent.Step(now);
        Sensor?.Step(now, Agent.Telemetry, Loop.Phase == Phase.Search);
        if ((_wanderers is null && Feed is null) || now - _lastSighting < SightingSeconds - 1e-6)
        {
            return;
        }

        var sightings = Loop.Sightings.Draft;
        _wanderers?.Advance(Loop.Phase == Phase.Search ? now - _lastSighting : 0);
        _lastSighting = now;
        for (var i = 0; i < WandererCount; i++)
        {
            // Negative ids keep them apart from the feed's obstacles.
            var (center, radius) = (_wanderers!.Positions[i], _wanderers.Radius);
            var shape = Scenario.Flight.Workspace.Dims == 3 ? Obstacle.Sphere(center, radius) : Obstacle.Cylinder(center.AsVector2(), radius);
            sightings.Slots[i] = new Sighting(Feed is null ? i : ~i, now, shape);
        }

        if (Feed is not null)
        {
            Feed.CopyObstacles(now, sightings.Slots.AsSpan(WandererCount));
            if (Map is null)
            {
                Feed.PublishTarget(now, Loop.Target);
            }

            if (Feed.Sensor is var (time, value) && Scenario.Sensor is { Variable: null })
            {
                Sensor!.Offer(time, value);
                Feed.Sensor = null;
            }

            sightings.Feed = Feed.Health;
            if (Feed.Pose is var (position, attitude))
            {
                Agent.SendPose(position, attitude);
                Feed.Pose = null;
            }
        }

        Loop.Sightings.Publish();
    }

    /// <summary>The mapping thread's job.</summary>
    public void StepMap(double now)
    {
        Map?.Step(now, Agent.Channel.Settings.Target);
        Map?.Targets.Read().PublishTo(Loop.Target);
    }

    public void Dispose()
    {
        Map?.Dispose();
        Recorder.Dispose();
        _link.Dispose();
        _usb.Dispose();
    }
}
