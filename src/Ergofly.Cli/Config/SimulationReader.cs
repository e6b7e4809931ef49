using Ergofly.Crazyflie;
using Ergofly.Flight;
using Ergofly.Simulation;

namespace Ergofly.Cli;

/// <summary>Reads [sim].</summary>
internal static class SimulationReader
{
    public static SimulationConfig Read(Section sim, FlightSettings flight, IReadOnlyList<DroneConfig> drones, bool spaceIsValid)
    {
        var defaults = new VirtualDroneSettings();
        var drone = new VirtualDroneSettings
        {
            Protocol = sim.Integer("protocol", defaults.Protocol, new(Commands.OldestVersion, Commands.NewestVersion)),
            AutoArm = sim.Flag("auto_arm", defaults.AutoArm),
            LinkDelaySeconds = sim.Number("link_delay", defaults.LinkDelaySeconds, new(0, 0.2, "seconds, one way")),
            LinkLoss = sim.Number("link_loss", defaults.LinkLoss, new(0, 1, "the share of packets lost")),
            Noise = sim.Single("noise", defaults.Noise, new(0, 20, "1 is like Lighthouse")),
            MassKilograms = sim.Single("mass", defaults.MassKilograms, new(0.02, 0.06, "kg")),

            // A mission longer than a real battery is simulated to see the search, so by default the battery is made to last.
            BatterySeconds = sim.Number(
                "battery_time", Math.Max(defaults.BatterySeconds, (1.25 * flight.SearchSeconds) + 60), new(5, double.PositiveInfinity, "seconds")),
        };
        var seed = sim.Integer("seed", 1, new(0, int.MaxValue));
        return new SimulationConfig(drone, ReadWanderers(sim.Table("wanderers"), flight, drones, spaceIsValid), seed);
    }

    private static WandererSettings? ReadWanderers(Section table, FlightSettings flight, IReadOnlyList<DroneConfig> drones, bool spaceIsValid)
    {
        var settings = new WandererSettings(
            table.Integer("count", table.IsEmpty ? 0 : 5, new(0, 1000)),
            table.Single("radius", 0.12f, Interval.Length),
            table.Single("max_speed", 0.3f, new(0, 100, "m/s")));
        if (settings.Count > 0 && spaceIsValid && drones.Count > 0
            && !Wanderers.HaveRoom(settings.Radius, flight.Workspace, [.. drones.Select(drone => drone.Start)]))
        {
            table.Error("radius", $"leaves no place {Wanderers.StartDistance} m from the drone's start. Make it smaller, or the workspace larger.");
        }

        return settings.Count > 0 ? settings : null;
    }
}
