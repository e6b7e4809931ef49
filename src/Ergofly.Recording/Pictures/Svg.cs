using System.Xml.Linq;

namespace Ergofly.Recording;

/// <summary>Builds SVG through an XML tree, so that a user's text can only ever be text.</summary>
internal static class Svg
{
    public const string Ink = "#22303c", Faint = "#6b7a88", Accent = "#d9480f";

    private static readonly XNamespace Namespace = "http://www.w3.org/2000/svg";

    public static XElement Element(string name, params ReadOnlySpan<(string Name, object Value)> attributes)
    {
        var element = new XElement(Namespace + name);
        foreach (var (attribute, value) in attributes)
        {
            element.SetAttributeValue(attribute, value is float number ? MathF.Round(number, 2) : value);
        }

        return element;
    }

    public static XElement Page(float width, float height, string title)
    {
        var page = Element(
            "svg", ("width", width), ("height", height), ("viewBox", $"0 0 {width:0.##} {height:0.##}"), ("font-family", "sans-serif"));
        page.Add(Element("rect", ("width", "100%"), ("height", "100%"), ("fill", "white")), Text(16, 26, title, 15, "start", Ink));
        return page;
    }

    public static XElement Text(float x, float y, string text, int size = 12, string anchor = "middle", string colour = Faint)
    {
        var element = Element("text", ("x", x), ("y", y), ("font-size", size), ("text-anchor", anchor), ("fill", colour));
        element.Value = string.Concat(text.Where(letter => !char.IsControl(letter) && letter < '\uFFFE'));
        return element;
    }

    public static XElement Line(IEnumerable<Vector2> points, string colour, float width, float opacity = 1) => Element(
        "polyline",
        ("points", string.Join(' ', points.Select(point => $"{point.X:0.#},{point.Y:0.#}"))),
        ("fill", "none"),
        ("stroke", colour),
        ("stroke-width", width),
        ("stroke-opacity", opacity),
        ("stroke-linejoin", "round"));

    /// <summary>A label that reads upward, centred on a point.</summary>
    public static XElement SideText(float x, float y, string text)
    {
        var label = Text(-y, x, text);
        label.SetAttributeValue("transform", "rotate(-90)");
        return label;
    }

    /// <summary>Round values within a range, about so many of them.</summary>
    public static IEnumerable<double> Ticks(double from, double to, double count)
    {
        var rough = (to - from) / Math.Max(count, 1);
        var power = Math.Pow(10, Math.Floor(Math.Log10(rough)));
        var step = power * (rough / power) switch { <= 1.4 => 1, <= 3 => 2, <= 7 => 5, _ => 10 };
        for (var i = Math.Ceiling((from / step) - 1e-4); i * step <= to + (1e-4 * step); i++)
        {
            yield return (i * step) + 0.0;
        }
    }
}
