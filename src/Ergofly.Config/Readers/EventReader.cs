using System.Text;
using Ergofly.Flight;

namespace Ergofly.Config;

/// <summary>Reads [[sim.event]].</summary>
internal sealed class EventReader(Space space, IReadOnlyList<DroneConfig> drones, bool hasFeed)
{
    private const int MostEvents = 10_000, MostEdits = 100;
    private const string FeedOff = "off";

    private static readonly string[] ActionKeys = ["ctl", "feed", "signal", "run"];
    private static readonly Interval Seconds = new(0, 1e6, "seconds");

    private readonly List<string> _names = [.. drones.Select(drone => drone.Name)];
    private double _latest;

    private enum Program
    {
        Daemon,
        Rescue,
    }

    public List<SimEvent> Read(Section sim) => [.. sim.Tables("event", MostEvents).Select(ReadEvent)];

    private static List<string> ReadEdits(Section table)
    {
        var edits = table.Mention("set") ? table.Texts("set", MostEdits, "\"key=value\" as for --set") : [];
        if (edits.Find(edit => !Overrides.IsAssignment(edit)) is { } bad)
        {
            table.Error("set", $"{ConfigNode.Format(bad)} will not do. Write \"key=value\", as in \"drone.cf1.max_speed=0.5\".");
        }

        return edits;
    }

    private static SimAction.Signal ReadSignal(Section table)
    {
        var text = table.Text("signal", null, "a signal's name in quotes, such as \"SIGTERM\"").ToUpperInvariant();
        var name = text.StartsWith("SIG", StringComparison.Ordinal) ? text : $"SIG{text}";
        if (text.Length > 0 && !SimAction.Signal.Names.Contains(name))
        {
            table.Error("signal", $"write one of: {string.Join(", ", SimAction.Signal.Names)}.");
        }

        return new SimAction.Signal(name);
    }

    private SimEvent ReadEvent(Section table) => new(table.Place)
    {
        At = ReadTime(table),
        Phase = table.Mention("phase") ? table.Choice<Phase>("phase", null) : null,
        Inside = table.Mention("inside") ? SpaceReader.ReadBox(table.Table("inside")) : null,
        Drone = ReadDrone(table),
        WaitSeconds = table.Number("wait", 0, Seconds),
        Edits = ReadEdits(table),
        Action = ReadAction(table),
    };

    private double ReadTime(Section table)
    {
        if (!table.Mention("at"))
        {
            return 0;
        }

        var at = table.Number("at", null, Seconds);
        if (table.IsValid && at < _latest)
        {
            table.Error("at", $"an event above waits until {_latest} s, and events happen in the order written. Move this one up.");
        }

        _latest = Math.Max(_latest, at);
        return at;
    }

    private int? ReadDrone(Section table)
    {
        if (SimulationReader.ReadDroneName(table, drones) is not { } name)
        {
            return null;
        }

        if (!table.Has("phase") && !table.Has("inside"))
        {
            table.Error("drone", $"says whose phase or place to wait for. To command one drone, write it as in ctl = \"land {name}\".");
        }

        return _names.IndexOf(name);
    }

    private SimAction? ReadAction(Section table)
    {
        var keys = Array.FindAll(ActionKeys, table.Mention);
        if (keys.Length > 1)
        {
            table.Error(keys[1], $"this event has {keys[0]} already. Give each its own [[sim.event]].");
        }

        // The schema is taken from one event that has them all, so each is read.
        var actions = Array.ConvertAll(keys, key => key switch
        {
            "ctl" => ReadCtl(table),
            "feed" => ReadFeed(table),
            "signal" => ReadSignal(table),
            _ => table.Choice<Program>("run", null) == Program.Daemon ? new SimAction.RunDaemon() : new SimAction.RunRescue(),
        });
        foreach (var key in Array.FindAll(["every", "duration"], table.Mention))
        {
            if (!actions.Any(action => action is SimAction.SendFeed))
            {
                table.Error(key, "belongs to an event that sends a feed message. Remove it; to pause, write wait.");
            }
        }

        return actions.FirstOrDefault();
    }

    private SimAction.Ctl ReadCtl(Section table)
    {
        var ctl = new SimAction.Ctl(table.Text("ctl", null, "a command in quotes, such as \"hold\" or \"land cf2\"").Trim());
        var name = ctl.Request[ctl.Verb.Length..].Trim();
        if (table.IsValid && !SimAction.Ctl.Verbs.Contains(ctl.Verb))
        {
            table.Error("ctl", $"write one of {string.Join(", ", SimAction.Ctl.Verbs)}, and after it a drone's name if it is not for all.");
        }
        else if (name.Length > 0 && !_names.Exists(known => known.Trim() == name))
        {
            table.Error("ctl", $"there is no drone {name}. Write one of: {string.Join(", ", _names)}.");
        }

        return ctl;
    }

    private SimAction ReadFeed(Section table)
    {
        var message = table.Text("feed", null, $"a JSON message in single quotes, such as '{{\"obstacles\": []}}', or \"{FeedOff}\"");
        if (!hasFeed)
        {
            table.Error("feed", "there is no feed. Write a port under [feed]; a simulation does not listen on it.");
        }

        if (message == FeedOff)
        {
            return new SimAction.EndFeed();
        }

        // It is no error, since that too is something to rehearse.
        if (table.IsValid && space.IsValid && !Feed.IsWellFormed(Encoding.UTF8.GetBytes(message), space.Workspace.Dims, _names))
        {
            table.Warn("feed", "the daemon will drop this message as malformed. docs/feed.md has the format.");
        }

        var every = table.Number("every", double.PositiveInfinity, new(0.001, double.PositiveInfinity, "seconds"));
        var seconds = table.Number("duration", double.PositiveInfinity, new(0.001, double.PositiveInfinity, "seconds"));
        if (double.IsInfinity(every) && double.IsFinite(seconds))
        {
            table.Error("duration", "says for how long a message is repeated. Write how often too, as in every = 0.05.");
        }

        return new SimAction.SendFeed(message, every, seconds);
    }
}
