using System.CommandLine;
using Ergofly.Recording;

namespace Ergofly.Cli;

internal static class ReportCommand
{
    private const string FileName = "report.html";

    public static Command Create()
    {
        var command = new RecordCommand("report", "Turns a flight record into one HTML page, and prints its path.");
        var target = new Option<string>(
            "--out")
        { Description = $"A folder, or a file that ends in .html. Default: {FileName} beside the record.", HelpName = "PATH" };
        var mission =
            new Option<int?>("--mission") { Description = "Which of a daemon's missions, from 1. Default: the last.", HelpName = "N" };
        return command.Does(
            (parsed, record, output) =>
            {
                var (wanted, story) = (parsed.GetValue(mission), new FlightStory(parsed.GetValue(mission), isLive: false));
                record.Read(story);
                if (wanted < 1 || wanted > story.Missions)
                {
                    throw new InputException($"--mission {wanted}: the record holds {story.Missions}, counted from 1.");
                }

                string[] which = story.Missions > 1
                    ? [$"This is mission {wanted ?? story.Missions} of {story.Missions}. --mission shows another."]
                    : [];
                var path = parsed.GetValue(target) is { Length: > 0 } chosen
                    ? chosen
                    : Path.GetDirectoryName(Path.GetFullPath(command.PathOf(parsed)))!;
                path = Path.GetFullPath(path.EndsWith(".html", StringComparison.OrdinalIgnoreCase) ? path : Path.Combine(path, FileName));
                Directory.CreateDirectory(Path.GetDirectoryName(path)!);
                File.WriteAllText(path, ReportPage.Html(story.ToJson([.. which, .. record.Gaps])));
                output.WriteLine(path);
            },
            target,
            mission);
    }
}
