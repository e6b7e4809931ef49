using Ergofly.Crazyflie;
using Ergofly.Flight;
using Ergofly.Planning;
using Ergofly.Simulation;
using Microsoft.Extensions.Logging;

namespace Ergofly.Cli;

/// <summary>Everything that a flight needs, wired together. It has no clock and no threads: those are all that run and simulate add.</summary>
internal sealed class FlightRig : IDisposable
{
    private const double SightingSeconds = 0.02;

    private readonly UsbDevices _usb = new();
    private readonly ILink _link;
    private readonly Wanderers? _wanderers;
    private double _lastSighting = double.NegativeInfinity;

    /// <param name="address">Null for the built-in virtual drone.</param>
    /// <param name="folder">Null to write no files.</param>
    public FlightRig(Scenario scenario, LinkAddress? address, int seed, string? folder, ILoggerFactory logging)
    {
        var (drone, seeds) = (scenario.OnlyDrone, new Random(seed));
        var logger = logging.CreateLogger(drone.Name);
        Scenario = scenario;
        VirtualDrone = address is null ? scenario.CreateVirtualDrone(drone, seeds.Next()) : null;
        _link = VirtualDrone ?? address!.Open(_usb);
        _wanderers = scenario.Simulation.Wanderers is { } wanderers ? new Wanderers(wanderers, scenario.Flight.Workspace, [drone.Start], seeds.Next()) : null;
        Agent = VirtualDrone is null
            ? new DroneAgent(_link, new TocCache(Folders.Cache), scenario.Flight, logger)
            : new DroneAgent(_link, cache: null, scenario.Flight, logger) { Truth = () => VirtualDrone.Position };
        Loop = new FlightLoop(scenario.Flight, Agent.Channel, _wanderers?.Count ?? 0, seeds.Next());
        Recorder = new Recorder(scenario, Loop, Agent, folder, logger, VirtualDrone);
    }

    public Scenario Scenario { get; }

    public VirtualDrone? VirtualDrone { get; }

    public DroneAgent Agent { get; }

    public FlightLoop Loop { get; }

    public Recorder Recorder { get; }

    /// <summary>The link thread's job, once a millisecond.</summary>
    public void StepLink(double now)
    {
        Agent.Step(now);
        if (_wanderers is null || now - _lastSighting < SightingSeconds - 1e-6)
        {
            return;
        }

        _wanderers.Advance(Loop.Phase == Phase.Search ? now - _lastSighting : 0);
        _lastSighting = now;
        var slots = Loop.Sightings.Draft.Slots;
        for (var i = 0; i < _wanderers.Count; i++)
        {
            var (center, radius) = (_wanderers.Positions[i], _wanderers.Radius);
            var shape = Scenario.Flight.Workspace.Dims == 3 ? Obstacle.Sphere(center, radius) : Obstacle.Cylinder(center.AsVector2(), radius);
            slots[i] = new Sighting(i, now, shape);
        }

        Loop.Sightings.Publish();
    }

    public void Dispose()
    {
        Recorder.Dispose();
        _link.Dispose();
        _usb.Dispose();
    }
}
