namespace Ergofly.Recording;

/// <summary>The page that 'report' saves and 'view' serves: one file, which may load nothing from anywhere else.</summary>
public static class ReportPage
{
    /// <summary>In the order in which they depend on each other.</summary>
    private static readonly string[] Modules = ["data.js", "canvas.js", "maps.js", "learnt.js", "plots.js", "text.js", "main.js"];

    /// <param name="story">From <see cref="FlightStory.ToJson"/>; null for a page that keeps asking its server for it.</param>
    public static string Html(string? story)
    {
        var script = string.Join('\n', Modules.SelectMany(name => Embedded.Text(name).Split('\n'))
            .Where(line => !line.StartsWith("import ", StringComparison.Ordinal)));
        return Embedded.Text("page.html")
            .Replace("/* style */", Embedded.Text("page.css"), StringComparison.Ordinal)
            .Replace("/* script */", script, StringComparison.Ordinal)
            .Replace("{{story}}", story ?? "null", StringComparison.Ordinal);
    }
}
