namespace Ergofly.Config.Tests;

public sealed class LighthouseFileTests : IDisposable
{
    private static readonly string Yaml = Repository.Sequence("lighthouse_upload_file").GetProperty("args").Text("yaml")!;

    private readonly TempFolder _folder = new();

    [Theory]
    [InlineData("type: lighthouse_system_configuration", "type: other", "not a Lighthouse system configuration")]
    [InlineData("    - 1.8\n", "    - 1,8\n", "origin: write a number")]
    [InlineData("    - 1.8\n", "", "origin: write a list of 3")]
    [InlineData("- - -0.6\n", "- - 0.6\n", "not a rotation matrix")]
    [InlineData("systemType: 2", "systemType: [2", "not valid YAML")]
    public void ABadGeometryFileIsNamedByLine(string good, string bad, string message)
    {
        var path = _folder.Write("lab.yaml", Yaml.Replace(good, bad));
        Assert.Matches(
            $@"lab\.yaml:\d+: .*{message}", Reading.Refusal(Repository.Scenario("open-peaks"), $"positioning.geometry_file={path}"));
    }

    public void Dispose() => _folder.Dispose();
}
