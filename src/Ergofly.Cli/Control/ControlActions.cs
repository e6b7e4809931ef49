using Ergofly.Flight;
using Ergofly.Recording;

namespace Ergofly.Cli;

/// <summary>What each verb of 'ergofly ctl' does, on the control socket's thread.</summary>
internal sealed class ControlActions(FlightRig rig, Reloader reloader)
{
    public const string StatusAsJson = "status json";

    public static string[] Verbs => ["status", "start", "hold", "land", "stop", "reload"];

    /// <summary>One line, for people and for systemd.</summary>
    public static string Describe(FlightRig rig)
    {
        var tick = rig.Status;
        return $"{rig.Scenario.OnlyDrone.Name}: {tick.Phase.Name()}"
            + (tick.Phase == Phase.Connect ? $" ({rig.Agent.Trouble ?? "connecting"})" : $" at {tick.Position:F2}, battery {tick.BatteryVolts:F2} V")
            + (tick.SearchSeconds > 0 ? $", searched {tick.SearchSeconds:F0} s, metric {tick.Metric:G3}" : "")
            + (tick.FailsafeCause != Cause.None ? $", failsafe {tick.FailsafeCause.Name()}" : "")
            + (tick.Outcome != Cause.None ? $", outcome {tick.Outcome.Name()}" : "");
    }

    public string Answer(string verb)
    {
        var phase = rig.Loop.Phase;
        return verb switch
        {
            "status" => Describe(rig) + "\n",
            StatusAsJson => DescribeAsJson(rig.Status),
            "stop" => Stop(),
            "reload" => reloader.Reload(),
            "land" => Submit(Request.Land, phase.IsAtRest() ? "Already on the ground." : "Landing."),
            "start" when phase == Phase.Connect =>
                throw new CommandException(ExitCode.NoLink, $"The drone is not connected: {rig.Agent.Trouble ?? "still connecting"}."),
            "start" when phase == Phase.Ground => Submit(Request.Start, "Starting the preflight checks; take-off follows if they pass."),
            "start" when phase is Phase.Hold or Phase.Takeoff => Submit(Request.Start, "Going on with the search."),
            "hold" when phase.IsAirborne() && phase != Phase.Land => Submit(Request.Hold, "Holding. 'start' resumes."),
            "start" or "hold" => throw CommandException.BadInput($"'{verb}' does not apply in phase {phase.Name()}."),
            _ => throw CommandException.BadInput($"Unknown request. Send one of: {string.Join(", ", Verbs)}."),
        };
    }

    private string Submit(Request request, string confirmation)
    {
        rig.Loop.Submit(request);
        return confirmation + "\n";
    }

    /// <summary>The link thread is told directly, in case the control thread is stuck.</summary>
    private string Stop()
    {
        rig.Agent.EmergencyStop();
        return Submit(Request.Stop, "Cutting the motors. The drone must be switched off and on before it flies again.");
    }

    private string DescribeAsJson(TickRecord tick) => JsonText.Of(json =>
    {
        json.WriteMeasure("time_s", tick.Time);
        json.WriteMeasure("search_s", tick.SearchSeconds);
        json.WriteMeasure("metric", tick.Metric);
        if (rig.Feed?.Counts is { } counts)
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

        json.WriteStartArray("drones");
        json.WriteStartObject();
        json.WriteString("name", rig.Scenario.OnlyDrone.Name);
        json.WriteString("phase", tick.Phase.Name());
        json.WriteString("outcome", tick.Outcome == Cause.None ? null : tick.Outcome.Name());
        json.WriteString("failsafe", tick.FailsafeCause == Cause.None ? null : tick.FailsafeCause.Name());
        json.WriteString("link_trouble", rig.Agent.Trouble);
        json.WriteMeasure("x", tick.Position.X);
        json.WriteMeasure("y", tick.Position.Y);
        json.WriteMeasure("z", tick.Position.Z);
        json.WriteMeasure("battery_v", tick.BatteryVolts);
        json.WriteMeasure("link_quality", tick.LinkQuality);
        json.WriteMeasure("clearance_m", tick.Clearance);
        json.WriteEndObject();
        json.WriteEndArray();
    });
}
