using Ergofly.Flight;

namespace Ergofly.Daemon;

/// <summary>What each verb of 'ergofly ctl' does, on the control socket's thread.</summary>
public sealed class ControlActions(FlightRig rig, Reloader reloader)
{
    public const string StatusAsJson = "status-json";

    public static string[] Verbs => ["status", "start", "hold", "land", "stop", "reload"];

    /// <param name="request">A verb, and after a space a drone's name if it is not meant for all.</param>
    public string Answer(string request)
    {
        var (verb, name) = request.Split(' ', 2) is [var first, var second] ? (first, second.Trim()) : (request, null);
        var drones = Array.FindAll(rig.Drones, drone => name is null || drone.Config.Name.Trim() == name);
        return verb switch
        {
            _ when verb != StatusAsJson && !Verbs.Contains(verb) =>
                throw new InputException($"Unknown request. Send one of: {string.Join(", ", Verbs)}."),
            _ when drones.Length == 0 => throw new InputException(
                $"There is no drone {name}. There are: {string.Join(", ", rig.Drones.Select(drone => drone.Config.Name))}."),
            "status" => string.Concat(drones.Select(drone => StatusText.Line(drone) + "\n")),
            StatusAsJson => StatusText.Json(rig, drones),
            "reload" =>
                name is null ? reloader.Reload() : throw new InputException("A reload is for the whole fleet. Leave the name out."),
            _ => Order(verb, drones),
        };
    }

    private static (ExitCode Code, string Text) Order(string verb, DroneRig drone)
    {
        // The link thread is told of a stop directly, in case the control thread is stuck.
        if (verb == "stop")
        {
            drone.Agent.EmergencyStop();
        }

        var phase = drone.Loop.Phase;
        var (request, text) = verb switch
        {
            "stop" => (Request.Stop, "Cutting the motors. The drone must be switched off and on before it flies again."),
            "land" => (Request.Land, phase.IsAtRest() ? "Already on the ground." : "Landing."),
            "start" when phase == Phase.Connect =>
                (Request.None, $"The drone is not connected: {drone.Agent.Trouble ?? "still connecting"}."),
            "start" when phase == Phase.Ground => (Request.Start, "Starting the preflight checks; take-off follows if they pass."),
            "start" when phase is Phase.Hold or Phase.Takeoff => (Request.Start, "Going on with the search."),
            "hold" when phase is Phase.Preflight or Phase.Arm => (Request.Hold, "Calling off the take-off."),
            "hold" when phase.IsAirborne() && phase != Phase.Land => (Request.Hold, "Holding. 'start' resumes."),
            _ => (Request.None, $"'{verb}' does not apply in phase {phase.Name()}."),
        };
        drone.Loop.Submit(request);
        return (request != Request.None ? ExitCode.Done : verb == "start" && phase == Phase.Connect ? ExitCode.NoLink : ExitCode.BadInput,
            text);
    }

    /// <summary>It is refused only if it applies to none of them.</summary>
    private string Order(string verb, DroneRig[] drones)
    {
        var answers = Array.ConvertAll(drones, drone => Order(verb, drone));
        var text = string.Join(
            '\n', drones.Zip(answers, (drone, answer) => rig.Drones.Length > 1 ? $"{drone.Config.Name}: {answer.Text}" : answer.Text));
        return answers.Min(answer => answer.Code) is var code and not ExitCode.Done ? throw new CommandException(code, text) : text + "\n";
    }
}
