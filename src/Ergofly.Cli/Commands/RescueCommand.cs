using System.CommandLine;
using System.Text.RegularExpressions;
using Ergofly.Crazyflie;

namespace Ergofly.Cli;

internal static partial class RescueCommand
{
    public static Command Create()
    {
        var command = new ConfigCommand("rescue", "Takes over the link and lands whatever is flying. It is harmless on the ground.");
        return command.Does((parsed, output) =>
        {
            var (uris, feedWatchdog) = ReadLeniently(command.PathOf(parsed), command.OverridesOf(parsed));
            var problems = new List<string>();
            var addresses = uris.Where(uri => uri != DroneReader.BuiltIn).Distinct().Select(uri => TryParse(uri, problems)).ToList();
            var code = new Rescue([.. addresses.OfType<LinkAddress>()], feedWatchdog, output).Run();
            return problems.Count == 0 ? code : throw CommandException.BadInput(string.Join('\n', problems));
        });
    }

    /// <summary>
    /// The daemon may have died of a config that was being edited, and a drone has two seconds. So only the addresses are read, and
    /// from a file that is not even TOML they are picked out by their look.
    /// </summary>
    private static (List<string> Uris, bool FeedWatchdog) ReadLeniently(string path, IEnumerable<string> overrides)
    {
        var text = TextFile.Read(path, 4 * TextFile.Megabyte);
        List<string> uris;
        try
        {
            var tree = TomlTree.Parse(text, path);
            overrides.ToList().ForEach(assignment => Overrides.Apply(tree, assignment));
            var root = new Section(tree);
            uris = [.. root.Tables("drone", int.MaxValue).SelectMany(
                drone => drone.Has("file") ? drone.File("file", ListedUris) ?? [] : [drone.Text("uri", DroneReader.BuiltIn, "")])];
            if (uris.Count > 0)
            {
                return (uris, root.Table("failsafe").Flag("firmware_watchdog", false));
            }
        }
        catch (CommandException)
        {
            // Fall back on the text.
        }

        uris = [.. UriLine().Matches(string.Join('\n', [text, .. overrides])).Select(match => match.Groups[1].Value)];
        uris.AddRange(ListLine().Matches(text)
            .SelectMany(match => ListedUris(Path.Combine(Path.GetDirectoryName(path) ?? "", match.Groups[1].Value))));
        return uris.Count > 0
            ? (uris, WatchdogLine().IsMatch(text))
            : throw CommandException.BadInput($"{path}: no drone's uri can be found in it.");
    }

    /// <summary>If a Crazyswarm2 list is broken, every address in it is taken, enabled or not.</summary>
    private static List<string> ListedUris(string path)
    {
        try
        {
            return CrazyswarmFile.Read(path).ConvertAll(drone => drone.Uri);
        }
        catch (CommandException)
        {
            return File.Exists(path)
                ? [.. UriLine().Matches(TextFile.Read(path, TextFile.Megabyte)).Select(match => match.Groups[1].Value)]
                : [];
        }
    }

    /// <summary>One that is half typed is complained of only after the others have been landed.</summary>
    private static LinkAddress? TryParse(string uri, List<string> problems)
    {
        try
        {
            return LinkAddress.Parse(uri);
        }
        catch (FormatException failure)
        {
            problems.Add(failure.Message);
            return null;
        }
    }

    [GeneratedRegex("""^[^#\n]*\buri\s*[=:]\s*["']?([a-z]+://[^"'\s]*)""", RegexOptions.Multiline)]
    private static partial Regex UriLine();

    [GeneratedRegex("""^\s*file\s*=\s*["']([^"'\n]+\.ya?ml)["']""", RegexOptions.Multiline)]
    private static partial Regex ListLine();

    [GeneratedRegex(@"^\s*firmware_watchdog\s*=\s*true", RegexOptions.Multiline)]
    private static partial Regex WatchdogLine();
}
