using Ergofly.Crazyflie;
using Ergofly.Flight;
using Ergofly.Simulation;
using Microsoft.Extensions.Logging;

namespace Ergofly.Daemon;

/// <summary>
/// Everything that a flight needs, wired together. It has no clock and no threads: those are all that run and simulate add.
/// </summary>
public sealed class FlightRig : IDisposable
{
    private readonly Dictionary<string, UsbDevices> _usb = [];
    private readonly VirtualDrone[] _virtual;
    private readonly Fault[] _stalls;

    /// <param name="isSimulated">Every drone is a built-in one, whatever its address.</param>
    public FlightRig(Scenario scenario, bool isSimulated, int seed, Outputs outputs, ILoggerFactory logging)
    {
        var (seeds, basis, flights) = (new Random(seed), scenario.Flight.Target.Basis, scenario.FlightOfEach());
        var resumed = scenario.CoveragePath is { } path ? new CoverageFile(basis).Load(path) : null;
        var links = scenario.Drones.Select(drone =>
            isSimulated || drone.Address is null ? scenario.CreateVirtualDrone(drone, seeds.Next()) : Open(drone.Address)).ToList();
        (Scenario, Events, World) = (scenario, new EventLog(logging), new World(scenario, seeds.Next));
        var (setup, team) = (RecordedConfig.Pack(scenario, seeds.Next(), World.MovingCapacity, resumed, outputs.IsRealTime),
            new Team(links.Count, basis.Count));
        Drones = [.. scenario.Drones.Select((drone, rank) =>
        {
            var (logger, channel) = (Events.CreateLogger(drone.Name), new DroneChannel(flights[rank], new TeamMember(team, rank)));
            var agent = links[rank] is VirtualDrone builtIn
                ? new DroneAgent(builtIn, cache: null, channel, logger) { Truth = () => builtIn.Position }
                : new DroneAgent(links[rank], new TocCache(Folders.Cache), channel, logger);
            return new DroneRig
            {
                Config = drone,
                Link = links[rank],
                Agent = agent,
                Loop = RecordedConfig.CreateLoop(setup, agent.Channel),
                Sensor = scenario.Sensor is { } sensor ? new SensorTap(sensor.Settings, logger) : null,
                Fed = World.Feed?.ForDrones[rank],
            };
        })];
        (_virtual, _stalls) =
            ([.. links.OfType<VirtualDrone>()], [.. scenario.Simulation.Drone.Faults.Where(fault => fault.Kind == FaultKind.ControlStall)]);
        Map = scenario.Sensor is null ? null
            : new MapKeeper(scenario.Sensor, scenario.Flight.Target, Drones.Select(drone => (drone.Config.Name, drone.Sensor!)),
                seeds.Next(), outputs.Folder);
        Recorder = new Recorder(this, setup, outputs, logging);
    }

    public Scenario Scenario { get; }

    public DroneRig[] Drones { get; }

    public World World { get; }

    public MapKeeper? Map { get; }

    public EventLog Events { get; }

    public Recorder Recorder { get; }

    public bool IsAtRest => Array.TrueForAll(Drones, static drone => drone.Loop.Phase.IsAtRest());

    /// <summary>The time of the last tick that every drone has had.</summary>
    public double LastTick
    {
        get
        {
            var time = double.PositiveInfinity;
            foreach (var drone in Drones)
            {
                time = Math.Min(time, drone.Status.Time);
            }

            return time;
        }
    }

    /// <summary>Whether a scheduled fault holds the control threads up now.</summary>
    public bool IsControlStalled
    {
        get
        {
            var stalled = false;
            foreach (var stall in _stalls)
            {
                stalled |= stall.IsActiveAt(_virtual.Length > 0 ? _virtual[0].SecondsSinceLiftOff : -1);
            }

            return stalled;
        }
    }

    /// <summary>To every drone, from any thread.</summary>
    public void Submit(Request request)
    {
        foreach (var drone in Drones)
        {
            drone.Loop.Submit(request);
        }
    }

    /// <summary>The shared link thread's job, after its drones'.</summary>
    public void StepWorld(double now)
    {
        VirtualDrone.Collide(_virtual);
        World.Step(now, Drones, Map?.Targets);
    }

    /// <summary>The mapping thread's job.</summary>
    public void StepMap(double now) => Map?.Step(now, Drones[0].Agent.Channel.Settings.Target);

    public void Dispose()
    {
        Map?.Dispose();
        Recorder.Dispose();
        Array.ForEach(Drones, drone => drone.Dispose());
        _usb.Values.ToList().ForEach(usb => usb.Dispose());
    }

    private ILink Open(LinkAddress address) =>
        address.Open(_usb[LinkGroups.Of(address)] = _usb.GetValueOrDefault(LinkGroups.Of(address)) ?? new UsbDevices());
}
