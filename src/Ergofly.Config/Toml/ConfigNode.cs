namespace Ergofly.Config;

/// <summary>Where a value was written: a file and line, or a --set argument.</summary>
public readonly record struct Origin(string Source, int Line = 0)
{
    public override string ToString() => Line > 0 ? $"{Source}:{Line}" : Source;
}

/// <summary>A TOML value and its origin.</summary>
/// <param name="Value">A long, double, bool or string, a list of nodes, or a <see cref="ConfigTable"/>.</param>
public sealed record ConfigNode(object Value, Origin Origin)
{
    public double? AsNumber() => Value switch { long whole => whole, double number => number, _ => null };

    /// <summary>The value as TOML.</summary>
    public static string Format(object value) => value switch
    {
        bool flag => flag ? "true" : "false",
        double number when !double.IsFinite(number) => double.IsNaN(number) ? "nan" : number > 0 ? "inf" : "-inf",
        double number => number == Math.Round(number) && Math.Abs(number) < 1e15 ? $"{number:F1}" : $"{number}",
        string text => $"\"{string.Concat(text.Select(Escape))}\"",
        ConfigNode node => Format(node.Value),
        ConfigTable => "a table",
        System.Collections.IEnumerable items => $"[{string.Join(", ", items.Cast<object>().Select(Format))}]",
        _ => $"{value}",
    };

    private static string Escape(char letter) =>
        letter is '"' or '\\' ? $"\\{letter}" : char.IsControl(letter) ? $"\\u{(int)letter:X4}" : $"{letter}";
}

internal sealed class ConfigTable : OrderedDictionary<string, ConfigNode>;
