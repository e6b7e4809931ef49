using Spectre.Console;

namespace Ergofly.Cli;

internal static class ProgressBar
{
    /// <summary>Runs a job that reports from 0 to 1, with a bar on stderr if that is a terminal.</summary>
    public static T Show<T>(string label, Func<Action<double>?, T> job)
    {
        if (Console.IsErrorRedirected)
        {
            return job(null);
        }

        var console = AnsiConsole.Create(
            new AnsiConsoleSettings { Out = new AnsiConsoleOutput(Console.Error), Interactive = InteractionSupport.Yes });
        return console.Progress().AutoClear(true).Start(context =>
        {
            var task = context.AddTask(label, maxValue: 1);
            return job(share => task.Value = share);
        });
    }
}
