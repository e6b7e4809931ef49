using System.Diagnostics;
using System.Text.Json;

namespace Ergofly.Cli.Tests;

public sealed class InitTests : IDisposable
{
    private readonly TempFolder _folder = new();

    [Fact]
    public void AValidatorTakesEveryShippedConfigAndNoMistake()
    {
        Assert.Equal(0, Result.Of("init", _folder["a b/é.toml"]).Code);
        string[] mistakes = ["[planner]\nparticle = 3", "[planner]\nparticles = 0", "[planner]\nkernel = 'rfb'", "[log]\nlevel = 3",
            "[[obstacle]]\ncenter = 1"];
        var good = Directory.GetFiles(Repository.PathOf("config"), "*.toml", SearchOption.AllDirectories)
            .Concat(Directory.GetFiles(Repository.PathOf("tests/data/scenarios")))
            .Append(_folder.Write("effective.toml", Result.Of("check", Repository.PathOf("config/mapping.toml")).Output))
            .ToList();
        var bad = mistakes.Select((mistake, i) => _folder.Write($"{i}.toml", $"{File.ReadAllText(_folder["a b/é.toml"])}\n{mistake}\n"));
        string[] arguments =
            [Repository.PathOf("tests/Ergofly.Cli.Tests/validate-config.js"), _folder["a b/ergofly.schema.json"], .. good, .. bad];
        using var node = Process.Start(new ProcessStartInfo("node", arguments) { RedirectStandardOutput = true })!;
        var errors = JsonElement.Parse(node.StandardOutput.ReadToEnd()).EnumerateArray().Select(error => error.GetString()).ToList();
        Assert.All(errors[..good.Count], Assert.Null);
        Assert.Equal(mistakes.Length, errors[good.Count..].Count(error => error is not null));
    }

    [Theory]
    [InlineData("sim://")]
    [InlineData("radio://", "--hardware")]
    public void InitWritesAConfigThatFliesAndNeverOverwritesOne(string uri, params string[] options)
    {
        Assert.Equal(0, Result.Of(["init", _folder.Root, .. options]).Code);
        Assert.Contains(uri, File.ReadAllText(_folder["ergofly.toml"]));
        Assert.Equal("completed",
            Result.Of("simulate", _folder["ergofly.toml"], "--out", _folder["out"], "--set=log.level=error").Json.Text("outcome"));
        _folder.Write("ergofly.toml", "mine");
        Assert.Equal((2, "mine"), (Result.Of("init", _folder["ergofly.toml"]).Code, File.ReadAllText(_folder["ergofly.toml"])));
    }

    public void Dispose() => _folder.Dispose();
}
