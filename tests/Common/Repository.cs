using System.Text.Json;

[assembly: System.Runtime.Versioning.SupportedOSPlatform("linux")]

namespace Ergofly.Tests;

internal static class Repository
{
    public static string Root { get; } = FindRoot(AppContext.BaseDirectory);

    public static string PathOf(string relative) => Path.Combine(Root, relative);

    public static string Scenario(string name) => PathOf($"tests/data/scenarios/{name}.toml");

    public static JsonElement Json(string dataFile) => JsonDocument.Parse(File.ReadAllText(PathOf($"tests/data/{dataFile}"))).RootElement;

    private static string FindRoot(string folder) =>
        File.Exists(Path.Combine(folder, "Daemon.sln")) ? folder : FindRoot(Directory.GetParent(folder)!.FullName);
}
