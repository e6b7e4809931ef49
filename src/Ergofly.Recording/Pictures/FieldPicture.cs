using System.Xml.Linq;
using Ergofly.Planning;

namespace Ergofly.Recording;

/// <param name="Values">A square grid, with x fastest and y rising.</param>
/// <param name="Range">The values that the two ends of the colour scale stand for.</param>
public sealed record FieldPanel(string Title, double[] Values, (double Low, double High) Range, IReadOnlyList<Vector3> Dots);

/// <summary>Rows of square fields in false colour, each with its scale.</summary>
public static class FieldPicture
{
    private const float Side = 250, Left = 46, Top = 66, Gap = 44, Below = 92;

    private static readonly Vector3[] DarkToLight =
        [new(68, 1, 84), new(59, 82, 139), new(33, 145, 140), new(94, 201, 98), new(253, 231, 37)];

    public static string ToSvg(string title, Workspace area, IReadOnlyList<FieldPanel[]> rows)
    {
        var page = Svg.Page(Left + (rows[0].Length * (Side + Gap)) - 20, Top + (rows.Count * (Side + Below)) - 30, title);
        page.Add(rows.SelectMany((row, down) =>
            row.Select((panel, across) => Panel(panel, area, Left + (across * (Side + Gap)), Top + (down * (Side + Below))))));
        return page.ToString();
    }

    private static XElement Panel(FieldPanel panel, Workspace area, float left, float top)
    {
        var (side, (low, high)) = ((int)Math.Sqrt(panel.Values.Length), panel.Range);
        Vector2 Project(Vector3 point) => new Vector2(point.X - area.Min.X, area.Max.Y - point.Y) / area.Size.AsVector2() * Side;
        var view = Svg.Element("g", ("transform", $"translate({left} {top})"));
        view.Add(Svg.Text(0, -8, panel.Title, 13, "start", Svg.Ink));
        view.Add(Image(
            [.. panel.Values.Chunk(side).Reverse().SelectMany(row => row).Select(value => (value - low) / (high - low))], side, 0, Side));
        view.Add(
            panel.Dots.Select(Project).Select(at => Svg.Element(
                "circle", ("cx", at.X), ("cy", at.Y), ("r", 1.4f), ("fill", "white"), ("stroke", "black"), ("stroke-width", 0.4f))));
        view.Add(Svg.Ticks(area.Min.X, area.Max.X, 4).Select(x => Svg.Text(Project(new Vector3((float)x)).X, Side + 15, $"{x:0.###}")));
        view.Add(Svg.Ticks(area.Min.Y, area.Max.Y, 4)
            .Select(y => Svg.Text(-6, Project(new Vector3((float)y)).Y + 4, $"{y:0.###}", anchor: "end")));
        view.Add(Image([.. Enumerable.Range(0, 64).Select(step => step / 63.0)], 64, Side + 24, 8));
        view.Add(Svg.Text(0, Side + 46, $"{low:G3}", anchor: "start"), Svg.Text(Side, Side + 46, $"{high:G3}", anchor: "end"));
        return view;
    }

    private static XElement Image(double[] shades, int columns, float top, float height) => Svg.Element(
        "image", ("y", top), ("width", Side), ("height", height), ("preserveAspectRatio", "none"),
        ("href", TargetImage.DataUri(Array.ConvertAll(shades, Colour), columns)));

    private static Vector3 Colour(double shade)
    {
        var along = (float)double.MinNumber(double.MaxNumber(shade, 0), 0.9999) * (DarkToLight.Length - 1);
        return Vector3.Lerp(DarkToLight[(int)along], DarkToLight[(int)along + 1], along % 1);
    }
}
