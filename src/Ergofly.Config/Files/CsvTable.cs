using System.Globalization;
using System.Text.RegularExpressions;
using nietras.SeparatedValues;

namespace Ergofly.Config;

/// <param name="Cells">Trimmed, without empty ones at the end.</param>
internal sealed record CsvRow(int Line, string[] Cells);

/// <summary>
/// A table as people and spreadsheets save it: with commas, semicolons, tabs or spaces; decimal commas; a title above; empty rows,
/// comments and trailing separators; and headers in any case.
/// </summary>
internal sealed partial class CsvTable
{
    private const int MostBytes = 32 * InputFile.Megabyte, MostLines = 500_000, MostCells = 4_000_000, SampledLines = 200;

    private readonly string _path;
    private readonly bool _decimalComma;
    private string[] _header = [];

    public CsvTable(InputFile file)
    {
        _path = file.Path;
        var whole = file.ReadText(MostBytes);
        RefuseTooMany(whole.AsSpan().Count('\n'), MostLines, "lines");
        var lines = whole.Split('\n').Select(line => Comment().IsMatch(line) ? "" : line).ToArray();
        var separator = ChooseSeparator(lines);
        var text = string.Join('\n', separator == ' ' ? lines.Select(line => Spaces().Replace(line.Trim(), " ")) : lines);
        RefuseTooMany(text.AsSpan().Count(separator) + lines.Length, MostCells, "cells");
        Rows = Split(text, separator);
        var cells = Rows.SelectMany(row => row.Cells.Select(cell => (row.Line, Text: cell)));
        var withComma = cells.FirstOrDefault(cell => CommaNumber().IsMatch(cell.Text));
        _decimalComma = withComma.Text is not null;
        if (_decimalComma && (cells.All(cell => !CommaNumber().IsMatch(cell.Text) || Grouped().IsMatch(cell.Text)) && separator != ';'))
        {
            throw Error(
                withComma.Line,
                    $"\"{withComma.Text}\" may have a decimal comma or a thousands separator. Save the file with decimal points and no grouping.");
        }
    }

    /// <summary>The rows that hold something; after <see cref="FindHeader"/>, those below the header.</summary>
    public IReadOnlyList<CsvRow> Rows { get; private set; }

    /// <summary>Takes the first row that names one of the known columns as the header. What is above it is a title.</summary>
    public CsvTable FindHeader(string example, params string[] known)
    {
        // "Min X (m)" and "min_x" are one name. Any other unit stays in the name, which then matches nothing.
        static string Key(string cell) => Spaces().Replace(Units().Replace(cell, "").Trim().Replace('-', ' '), "_").ToLowerInvariant();
        var index = Rows.ToList().FindIndex(row => row.Cells.Count(cell => known.Contains(Key(cell))) >= 2);
        if (index < 0 || index == Rows.Count - 1)
        {
            throw Error(Rows.Count > 0 ? Rows[Math.Max(index, 0)].Line : 1,
                index < 0 ? $"no header. Begin with a line such as {example}." : "no rows below the header.");
        }

        var line = Rows[index].Line;
        (_header, Rows) = ([.. Rows[index].Cells.Select(Key)], [.. Rows.Skip(index + 1)]);
        foreach (var name in _header)
        {
            if (known.Contains(name) ? _header.Count(other => other == name) > 1
                : name.Length > 3 && Spelling.Suggest(name, known.Where(word => word.Length > 3)) is not null)
            {
                throw Error(line, known.Contains(name) ? $"two columns are named {name}. Keep one."
                    : $"unknown column \"{name}\". Did you mean {Spelling.Suggest(name, known.Where(word => word.Length > 3))}?");
            }
        }

        if (Rows.FirstOrDefault(row => row.Cells.Length > _header.Length) is { } wide)
        {
            throw Error(
                wide.Line,
                    $"{wide.Cells.Length} values under {_header.Length} column names. With decimal commas, separate the values with semicolons.");
        }

        return this;
    }

    public bool HasColumn(string name) => _header.Contains(name);

    /// <summary>Empty if the column or the cell is missing.</summary>
    public string Text(CsvRow row, string column) => row.Cells.ElementAtOrDefault(Array.IndexOf(_header, column)) ?? "";

    public float Number(CsvRow row, string column, Interval range) => HasColumn(column)
        ? Number(row, Array.IndexOf(_header, column), range, column)
        : throw Error(row.Line, $"needs a column named {column}. The header has: {string.Join(", ", _header)}.");

    public float Number(CsvRow row, int index, Interval range, string? name = null)
    {
        var cell = row.Cells.ElementAtOrDefault(index) ?? "";
        return TryParse(cell, out var value) && range.Contains(value) ? (float)value
            : throw Error(
                row.Line,
                    $"{name ?? $"column {index + 1}"} is {(cell.Length == 0 ? "empty" : ConfigNode.Format(string.Concat(cell.Take(40))))}. Write a number {range}"
                + (_decimalComma && cell.Contains('.', StringComparison.Ordinal) ? ", with a decimal comma like the rest of the file."
                    : "."));
    }

    public bool TryParse(string cell, out double value)
    {
        value = 0;
        return !(_decimalComma && cell.Contains('.', StringComparison.Ordinal))
            && double.TryParse(cell.Replace(',', '.').Replace('\u2212', '-'), NumberStyles.Float, CultureInfo.InvariantCulture, out value);
    }

    public InputException Error(int line, string problem) => new InputException($"{_path}:{line}: {problem}");

    /// <summary>
    /// A spreadsheet's "sep=" line decides. Otherwise the first candidate that most lines hold: with semicolons or tabs, commas are
    /// decimal.
    /// </summary>
    private static char ChooseSeparator(string[] lines)
    {
        if (lines[0].Trim() is ['s', 'e', 'p', '=', var named and (',' or ';' or '|')])
        {
            lines[0] = "";
            return named;
        }

        var sample = lines.Where(line => !string.IsNullOrWhiteSpace(line)).TakeLast(SampledLines)
            .Select(line => Quoted().Replace(line.Trim(), "")).ToList();
        return ";\t|,".FirstOrDefault(
            candidate => 2 * sample.Count(line => line.Contains(candidate, StringComparison.Ordinal)) > sample.Count, ' ');
    }

    private void RefuseTooMany(int count, int most, string things)
    {
        if (count > most)
        {
            throw new InputException(
                $"{_path}: {count} {things} are over the limit of {most}. Thin it out; a large grid can be saved as .npy.");
        }
    }

    private List<CsvRow> Split(string text, char separator)
    {
        var (rows, line) = (new List<CsvRow>(), 1);
        try
        {
            using var reader = Sep.New(separator)
                .Reader(options => options with { HasHeader = false, DisableColCountCheck = true, Unescape = true, Trim = SepTrim.Outer })
                .FromText(text);
            foreach (var row in reader)
            {
                var cells = new string[row.ColCount];
                for (var i = 0; i < cells.Length; i++)
                {
                    cells[i] = row[i].Span.Trim().ToString();
                }

                if (Array.FindLastIndex(cells, cell => cell.Length > 0) is var last and >= 0)
                {
                    rows.Add(new CsvRow(line, cells[..(last + 1)]));
                }

                line += 1 + cells.Sum(cell => cell.AsSpan().Count('\n'));
            }
        }
        catch (NotSupportedException)
        {
            throw Error(line, "a row that never ends. Look for a quote that is not closed.");
        }

        return rows;
    }

    /// <summary>A spreadsheet's error cell, such as #DIV/0! or #N/A, does not make its row a comment.</summary>
    [GeneratedRegex(@"^\s*#(?![\p{Lu}/0]+[!?]|N/?[AVD]\b)")]
    private static partial Regex Comment();

    [GeneratedRegex(@"\s+")]
    private static partial Regex Spaces();

    [GeneratedRegex(@"[(\[](m|s)[)\]]")]
    private static partial Regex Units();

    [GeneratedRegex("\"[^\"]*\"")]
    private static partial Regex Quoted();

    [GeneratedRegex(@"^[-+\u2212]?\d*,\d+([eE][-+]?\d+)?$")]
    private static partial Regex CommaNumber();

    [GeneratedRegex(@"^[-+\u2212]?[1-9]\d{0,2},\d{3}$")]
    private static partial Regex Grouped();
}
