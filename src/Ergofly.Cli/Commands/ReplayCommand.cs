using System.CommandLine;
using Ergofly.Planning;
using Ergofly.Recording;

namespace Ergofly.Cli;

internal static class ReplayCommand
{
    public static Command Create()
    {
        var command = new RecordCommand(
            "replay", "Runs the planner again on a record's inputs, and compares its setpoints with those that were sent.");
        var (set, folder) = (ConfigCommand.SetOption(), ConfigCommand.OutOption(required: false));
        return command.Does(
            (parsed, record, output) =>
            {
                var overrides = parsed.GetValue(set) ?? [];
                using var table = parsed.GetValue(folder) is { } path
                    ? new CsvFile(Path.Combine(Directory.CreateDirectory(path).FullName, "replay.csv"), Replay.Header)
                    : null;
                var replay = new Replay(overrides, table);
                record.Read(replay);
                table?.Flush();
                output.Write(table?.Failure is { } failure ? throw new IOException(failure) : JsonText.Of(replay.WriteSummary));
                if (!replay.IsIdentical && overrides.Length == 0)
                {
                    parsed.InvocationConfiguration.Error.WriteLine($"The setpoints differ. {Explain(record.Setup, replay)}");
                }
            },
            set,
            folder);
    }

    private static string Explain(RecordSetup setup, Replay replay) =>
        (setup.Version, setup.Isa) != (RecordedConfig.ProgramVersion, Simd.InstructionSet)
            ? $"The record is from Ergofly {setup.Version} for {setup.Isa}, and this is another build."
        : setup.Part > 0 || replay.HasGaps ? "The planner's state depends on every tick since the program started, and some are missing."
        : replay.HadSeveralThreads ? "The fleet flew on several cores, and the order in which they heard of each other is not recorded."
        : "Was the record made by another build?";
}
