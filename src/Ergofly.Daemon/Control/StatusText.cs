using System.Text.Json;
using Ergofly.Flight;
using Ergofly.Recording;

namespace Ergofly.Daemon;

/// <summary>How a daemon is doing, for people, for systemd and for scripts.</summary>
internal static class StatusText
{
    public static string Line(DroneRig drone)
    {
        var tick = drone.Status;
        return $"{drone.Config.Name}: {tick.Phase.Name()}"
            + (tick.Phase == Phase.Connect
            ? $" ({drone.Agent.Trouble ?? "connecting"})"
            : $" at {tick.Position:F2}, battery {tick.BatteryVolts:F2} V")
            + Progress(tick)
            + (tick.FailsafeCause != Cause.None ? $", failsafe {tick.FailsafeCause.Name()}" : "")
            + (tick.Outcome != Cause.None ? $", outcome {tick.Outcome.Name()}" : "");
    }

    /// <summary>One line for the whole fleet.</summary>
    public static string Brief(FlightRig rig) => rig.Drones is [var only] ? Line(only)
        : string.Join(", ", rig.Drones.CountBy(drone => drone.Loop.Phase).Select(phase => $"{phase.Value} in {phase.Key.Name()}"))
            + Progress(rig.Drones[0].Status);

    public static string Json(FlightRig rig, IEnumerable<DroneRig> drones) => JsonText.Of(json =>
    {
        var tick = rig.Drones[0].Status;
        json.WriteMeasure("time_s", tick.Time);
        json.WriteMeasure("search_s", tick.SearchSeconds);
        json.WriteMeasure("metric", tick.Metric);
        if (rig.World.Feed?.Counts is { } counts)
        {
            json.WriteStartObject("feed");
            json.WriteNumber("accepted", counts.Accepted);
            json.WriteNumber("malformed", counts.Malformed);
            json.WriteNumber("oversized", counts.Oversized);
            json.WriteNumber("out_of_order", counts.OutOfOrder);
            json.WriteNumber("flooding", counts.Flooding);
            json.WriteNumber("overflowed", counts.Overflowed);
            json.WriteEndObject();
        }

        json.WriteObjects("drones", drones, drone => WriteDrone(json, drone));
    });

    private static string Progress(in TickRecord tick) =>
        tick.SearchSeconds > 0 ? $", searched {tick.SearchSeconds:F0} s, metric {tick.Metric:G3}" : "";

    private static void WriteDrone(Utf8JsonWriter json, DroneRig drone)
    {
        var tick = drone.Status;
        json.WriteString("name", drone.Config.Name);
        json.WriteString("phase", tick.Phase.Name());
        json.WriteString("outcome", tick.Outcome == Cause.None ? null : tick.Outcome.Name());
        json.WriteString("failsafe", tick.FailsafeCause == Cause.None ? null : tick.FailsafeCause.Name());
        json.WriteString("link_trouble", drone.Agent.Trouble);
        json.WriteMeasure("x", tick.Position.X);
        json.WriteMeasure("y", tick.Position.Y);
        json.WriteMeasure("z", tick.Position.Z);
        json.WriteMeasure("battery_v", tick.BatteryVolts);
        json.WriteMeasure("link_quality", tick.LinkQuality);
        json.WriteMeasure("clearance_m", tick.Clearance);
    }
}
