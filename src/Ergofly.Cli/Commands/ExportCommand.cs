using System.CommandLine;
using Ergofly.Recording;

namespace Ergofly.Cli;

internal static class ExportCommand
{
    public static Command Create()
    {
        var command = new RecordCommand("export", "Prints a flight record's ticks as CSV. With --out, saves all its tables.");
        var folder = ConfigCommand.OutOption(required: false);
        return command.Does(
            (parsed, record, output) =>
            {
                var files = new List<StreamWriter>();
                TextWriter? Open(string name)
                {
                    if (parsed.GetValue(folder) is not { } path)
                    {
                        return name == "ticks.csv" ? output : null;
                    }

                    files.Add(new StreamWriter(Path.Combine(Directory.CreateDirectory(path).FullName, name)));
                    output.WriteLine(Path.Combine(path, name));
                    return files[^1];
                }

                try
                {
                    record.Read(new CsvExport(Open));
                }
                finally
                {
                    files.ForEach(file => file.Dispose());
                }
            },
            folder);
    }
}
