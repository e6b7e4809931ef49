using System.CommandLine;

namespace Ergofly.Cli;

internal static class CheckCommand
{
    public static Command Create()
    {
        var command = new ConfigCommand("check", "Validates a config, and prints it with every default filled in.");
        return command.Does((parsed, output) =>
        {
            var scenario = command.Load(parsed);
            scenario.ThrowIfRadiosAreOverloaded();
            output.Write(scenario.Source.ToToml());
            return ExitCode.Done;
        });
    }
}
