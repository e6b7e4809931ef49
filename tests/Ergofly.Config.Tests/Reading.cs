namespace Ergofly.Config.Tests;

internal static class Reading
{
    /// <summary>Reads a config that must give no warning.</summary>
    public static Scenario Load(string path, params string[] overrides) => ScenarioReader.Load(path, overrides, Assert.Fail);

    /// <summary>Why a config is refused, as it must be.</summary>
    public static string Refusal(string path, params string[] overrides) =>
        Assert.Throws<InputException>(() => Load(path, overrides)).Message;
}
