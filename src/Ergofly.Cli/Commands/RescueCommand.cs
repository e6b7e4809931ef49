using System.CommandLine;

namespace Ergofly.Cli;

internal static class RescueCommand
{
    public static Command Create()
    {
        var command = new ConfigCommand("rescue", "Takes over the link and lands whatever is flying. It is harmless on the ground.");
        return command.Does((parsed, output) =>
        {
            var file = new InputFile(command.PathOf(parsed), ConfigCommand.Warner(parsed));
            var config = RescueConfig.Read(file, command.OverridesOf(parsed));
            var code = new Rescue(config.Addresses, config.FirmwareWatchdog, output).Run();
            return config.Problems.Count == 0 ? code : throw new InputException(string.Join('\n', config.Problems));
        });
    }
}
