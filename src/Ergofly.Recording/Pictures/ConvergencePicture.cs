using Ergofly.Planning;

namespace Ergofly.Recording;

/// <summary>The metric against the iteration, on a log scale: the mean over the particles, in a band from the least to the most.</summary>
public static class ConvergencePicture
{
    private const float Width = 560, Height = 300, Left = 70, Top = 46;

    public static string ToSvg(IReadOnlyList<ConvergencePoint> history, string title)
    {
        static float Log(float metric) => MathF.Log10(float.IsFinite(metric) ? MathF.Max(metric, 1e-12f) : 1);
        var low = MathF.Floor(history.Min(point => Log(point.Least)));
        var high = MathF.Max(MathF.Ceiling(history.Max(point => Log(point.Most))), low + 1);
        Vector2 At(double iteration, float power) =>
            new(Left + (Width * (float)iteration / Math.Max(history.Count - 1, 1)), Top + (Height * (high - power) / (high - low)));

        var shown = history.Index().Where(entry => entry.Index % (1 + (history.Count / 1000)) == 0).ToList();
        var band = Svg.Line(
            shown.Select(entry => At(entry.Index, Log(entry.Item.Most)))
                .Concat(shown.Select(entry => At(entry.Index, Log(entry.Item.Least))).Reverse()), "none", 0);
        band.SetAttributeValue("fill", "#f6cdb8");
        var page = Svg.Page(Left + Width + 24, Top + Height + 70, title);
        page.Add(band);
        for (var power = low; power <= high; power++)
        {
            var left = At(0, power);
            page.Add(Svg.Line([left, left + new Vector2(Width, 0)], Svg.Faint, 1, 0.35f),
                Svg.Text(Left - 7, left.Y + 4, $"{Math.Pow(10, power):G1}", anchor: "end"));
        }

        page.Add(Svg.Line(shown.Select(entry => At(entry.Index, Log(entry.Item.Mean))), Svg.Accent, 2));
        page.Add(Svg.Ticks(0, Math.Max(history.Count - 1, 6), 6)
            .Select(iteration => Svg.Text(At(iteration, low).X, Top + Height + 17, $"{iteration}")));
        page.Add(Svg.Text(Left + (Width / 2), Top + Height + 34, "iteration"), Svg.SideText(16, Top + (Height / 2), "ergodic metric"));
        page.Add(Svg.Text(Left, Top + Height + 56, "line: the mean over all paths · band: the least to the most", anchor: "start"));
        return page.ToString();
    }
}
