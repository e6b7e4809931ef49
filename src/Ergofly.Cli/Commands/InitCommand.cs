using System.CommandLine;

namespace Ergofly.Cli;

internal static class InitCommand
{
    private const string SchemaName = "ergofly.schema.json";

    public static Command Create()
    {
        var path = new Argument<string>("CONFIG") { Description = "The file to write.", DefaultValueFactory = _ => "ergofly.toml" };
        var hardware = new Option<bool>("--hardware") { Description = "For a real Crazyflie, rather than the built-in one." };
        var command = new Command("init", $"Writes a commented starter config, and beside it {SchemaName} for editors.") { path, hardware };
        command.SetAction(parsed =>
        {
            var file = parsed.GetRequiredValue(path) is var chosen && (chosen.Length == 0 || Directory.Exists(chosen))
                ? Path.Combine(chosen, "ergofly.toml")
                : chosen;
            if (File.Exists(file))
            {
                throw new InputException($"{file}: exists already, and is left as it is. Name another file.");
            }

            var folder = Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(file))!).FullName;
            File.WriteAllText(Path.Combine(folder, SchemaName), ConfigSchema.ToJson());
            File.WriteAllText(
                file, $"#:schema ./{SchemaName}\n{Embedded.Text(parsed.GetValue(hardware) ? "hardware.toml" : "simulation.toml")}");
            parsed.InvocationConfiguration.Output.WriteLine(file);
        });
        return command;
    }

    public static Command CreateSchema()
    {
        var command = new Command("schema", "Prints the config's JSON Schema.");
        command.SetAction(parsed => parsed.InvocationConfiguration.Output.Write(ConfigSchema.ToJson()));
        return command;
    }
}
