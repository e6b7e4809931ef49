using Ergofly.Crazyflie;
using Ergofly.Planning;

namespace Ergofly.Cli;

/// <summary>Reads [[drone]].</summary>
internal static class DroneReader
{
    private const int MostDrones = 64, LongestName = 64, LeastRadioRate = 200;
    private const string BuiltIn = "sim://";

    public static List<DroneConfig> Read(Section root, Space space)
    {
        var tables = root.Tables("drone", MostDrones);
        if (tables.Count == 0 && root.IsValid)
        {
            root.Error("drone", $"missing. Add the line [[drone]], and under it uri = \"{BuiltIn}\" or your drone's address.");
        }

        var drones = new List<DroneConfig>();
        foreach (var table in tables)
        {
            var drone = ReadOne(table, $"cf{drones.Count + 1}", space);
            if (drones.Exists(other => other.Name == drone.Name))
            {
                table.Error("name", "is used by another drone. Give each its own.");
            }

            if (drone.Address is not null && drones.Exists(other => other.Address == drone.Address))
            {
                table.Error("uri", "is used by another drone. Give each its own address.");
            }

            drones.Add(drone);
        }

        return drones;
    }

    private static DroneConfig ReadOne(Section table, string defaultName, Space space)
    {
        var name = table.Text("name", defaultName, "a name in quotes, such as \"cf1\"");
        if (name.Length > LongestName || name.Any(char.IsControl))
        {
            table.Error("name", $"write at most {LongestName} characters, on one line.");
        }

        var address = ReadAddress(table);
        var middle = (space.Workspace.Min + space.Workspace.Max) / 2;
        var wasValid = table.IsValid;
        var start = new Vector2(table.Numbers("start", [(double)(decimal)middle.X, (double)(decimal)middle.Y], Interval.Coordinate, 2));
        var startIsKnown = table.IsValid || !wasValid;
        var limits = new MotionLimits(
            table.Single("max_speed", 1, new(0.001, 1000, "m/s")), table.Single("max_acceleration", 3, new(0.2, 100, "m/s^2")));
        var radius = table.Single("radius", 0.07f, new(0, 100, "metres"));

        // A real drone starts wherever it stands, so a start that was never written is not held against it.
        if (space.IsValid && startIsKnown && (address is null || table.Has("start")))
        {
            CheckStart(table, start, radius, space);
        }

        return new DroneConfig(name, address, start, limits, radius);
    }

    private static LinkAddress? ReadAddress(Section table)
    {
        var uri = table.Text("uri", BuiltIn, $"an address in quotes, such as \"{BuiltIn}\" or \"radio://0/80/2M/E7E7E7E7E7\"");
        try
        {
            var address = uri == BuiltIn ? null : LinkAddress.Parse(uri);
            if (address is RadioAddress { RateLimit: < LeastRadioRate })
            {
                table.Error("uri", $"telemetry alone needs 115 packets a second. Leave rate_limit out, or write {LeastRadioRate} or more.");
            }

            return address;
        }
        catch (FormatException error)
        {
            table.Error("uri", $"{error.Message} The built-in virtual drone is \"{BuiltIn}\".");
            return null;
        }
    }

    private static void CheckStart(Section table, Vector2 start, float radius, Space space)
    {
        var floor = new Vector3(start, 0);
        var entry = space.Workspace.Clamp(floor);
        var blocker = Array.FindIndex(space.Obstacles, obstacle => obstacle.Distance(floor, entry) <= radius);
        if (entry.AsVector2() != start)
        {
            table.Error("start", $"({start.X}, {start.Y}) lies outside the workspace. Move it between workspace.min and workspace.max.");
        }
        else if (blocker >= 0)
        {
            table.Error("start", $"at ({start.X}, {start.Y}) the drone is inside {space.ObstacleNames[blocker]}, or climbs into it. Move one of them.");
        }
    }
}
