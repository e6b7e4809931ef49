using System.CommandLine;
using Ergofly.Recording;

namespace Ergofly.Cli;

/// <summary>A command that takes LOG.</summary>
internal sealed class RecordCommand : Command
{
    private readonly Argument<string> _log = new("LOG") { Description = "A flight.mcap, or the folder that it is in." };

    public RecordCommand(string name, string description)
        : base(name, description) => Add(_log);

    public string PathOf(ParseResult parsed) =>
        parsed.GetRequiredValue(_log) is var path && Directory.Exists(path) ? Path.Combine(path, Outputs.RecordName) : path;

    /// <summary>Afterwards, what the record lacks is told on stderr.</summary>
    public RecordCommand Does(Action<ParseResult, FlightRecord, TextWriter> action, params ReadOnlySpan<Option> options)
    {
        foreach (var option in options)
        {
            Add(option);
        }

        SetAction(parsed =>
        {
            var path = PathOf(parsed);
            try
            {
                var record = File.Exists(path) ? new FlightRecord(path)
                    : throw new InputException($"{path}: no such file. 'run' and 'simulate' write one into --out.");
                action(parsed, record, parsed.InvocationConfiguration.Output);
                record.Gaps.ToList().ForEach(gap => parsed.InvocationConfiguration.Error.WriteLine($"{path}: {gap}"));
            }
            catch (InvalidDataException failure)
            {
                throw new InputException($"{path}: cannot be read as a flight record: {failure.Message}.");
            }
        });
        return this;
    }
}
