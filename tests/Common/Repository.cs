using System.Text.Json;

[assembly: System.Runtime.Versioning.SupportedOSPlatform("linux")]

namespace Ergofly.Tests;

internal static class Repository
{
    public static string Root { get; } = FindRoot(AppContext.BaseDirectory);

    /// <summary>Relative to the root.</summary>
    public static IEnumerable<string> ShippedConfigs => new[] { "config", "tests/data/scenarios", "tests/data/cases" }
        .SelectMany(folder => Directory.GetFiles(PathOf(folder), "*.toml", SearchOption.AllDirectories))
        .Select(path => Path.GetRelativePath(Root, path));

    public static string PathOf(string relative) => Path.Combine(Root, relative);

    public static string Scenario(string name) => PathOf($"tests/data/scenarios/{name}.toml");

    public static JsonElement Json(string dataFile) => JsonDocument.Parse(File.ReadAllText(PathOf($"tests/data/{dataFile}"))).RootElement;

    /// <summary>An exchange of packets that was recorded from cflib.</summary>
    public static JsonElement Sequence(string name) =>
        Json("crtp-vectors.json").GetProperty("sequences").EnumerateArray().Single(vector => vector.Text("name") == name);

    private static string FindRoot(string folder) =>
        File.Exists(Path.Combine(folder, "Daemon.sln")) ? folder : FindRoot(Directory.GetParent(folder)!.FullName);
}
