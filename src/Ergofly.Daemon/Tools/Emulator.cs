using System.Net;
using System.Net.Sockets;
using System.Text.Json;
using Ergofly.Flight;
using Ergofly.Recording;
using Ergofly.Simulation;

namespace Ergofly.Daemon;

/// <summary>Runs virtual drones against the wall clock, each behind its own UDP port, and records where they truly were.</summary>
public sealed class Emulator : IDisposable
{
    private const double StepSeconds = 0.001, TraceSeconds = 0.01;

    private readonly Scenario _scenario;
    private readonly string? _folder;
    private readonly List<UdpDroneServer> _servers = [];
    private readonly TraceFile? _trace;

    public Emulator(Scenario scenario, IPEndPoint first, int seed, string? folder)
    {
        _scenario = scenario;
        _folder = folder;
        var seeds = new Seeds(seed);
        foreach (var drone in scenario.Drones)
        {
            var endPoint = new IPEndPoint(first.Address, first.Port + _servers.Count);
            try
            {
                _servers.Add(new UdpDroneServer(scenario.CreateVirtualDrone(drone, seeds), endPoint));
            }
            catch (SocketException failure)
            {
                Dispose();
                throw new InputException($"Cannot listen on {endPoint}: {failure.Message}. Choose another with --listen.");
            }
        }

        _trace = folder is null
            ? null
            : new TraceFile(Directory.CreateDirectory(folder).FullName, scenario.Drones.Select(drone => drone.Name));
    }

    /// <summary>What truly became of a drone, as members of its object in a summary.</summary>
    public static void WriteFate(Utf8JsonWriter json, VirtualDrone drone)
    {
        json.WriteBoolean("locked", drone.IsLocked);
        json.WriteBoolean("crashed", drone.IsCrashed);
        json.WriteMeasure("touchdown_speed", drone.TouchdownSpeed);
        json.WriteBoolean("airborne", drone.Position.Z > 0);
        json.WriteNumber("non_finite_setpoints", drone.NonFiniteSetpoints);
        json.WriteNumber("reboots", drone.Reboots);
    }

    public void Run(TextWriter output, TextWriter log, CancellationToken stop)
    {
        foreach (var (drone, server) in _scenario.Drones.Zip(_servers))
        {
            log.WriteLine($"{drone.Name}: udp://{server.EndPoint}, protocol {_scenario.Simulation.Drone.Protocol}");
        }

        // A real drone is never descheduled, so this one should not be either.
        if (_scenario.Control.RealTime)
        {
            Scheduling.TryRaiseThisThread(_scenario.Control.Priority + 1);
        }

        var clock = new MonotonicClock();
        var drones = _servers.Select(server => server.Drone).ToArray();
        for (var nextTrace = 0.0; !stop.IsCancellationRequested; clock.SleepUntil(clock.Now + StepSeconds))
        {
            var now = clock.Now;
            for (var i = 0; i < _servers.Count; i++)
            {
                _servers[i].Step(now);
                if (now >= nextTrace)
                {
                    _trace?.Add(now, i, PhaseAt(_servers[i].Drone.Position.Z), _servers[i].Drone.Position);
                }
            }

            VirtualDrone.Collide(drones);
            if (now >= nextTrace)
            {
                nextTrace = Math.Max(nextTrace + TraceSeconds, now);
            }
        }

        var summary = JsonText.Of(json => json.WriteObjects("drones", _scenario.Drones.Zip(drones), pair =>
        {
            json.WriteString("name", pair.First.Name);
            WriteFate(json, pair.Second);
        }));
        if (_folder is not null)
        {
            _trace?.File.Flush();
            File.WriteAllText(Path.Combine(_folder, "summary.json"), summary);
        }

        output.Write(summary);
    }

    public void Dispose()
    {
        _servers.ForEach(server => server.Dispose());
        _trace?.Dispose();
    }

    /// <summary>A drone is not told the mission's phase, so its height stands in for it.</summary>
    private string PhaseAt(float height)
    {
        var workspace = _scenario.Flight.Workspace;
        return height <= 0 ? "ground" : height < workspace.Min.Z - (workspace.Dims == 3 ? 0 : 0.1f) ? "transit" : "search";
    }
}
