using System.Text;

namespace Ergofly.Cli.Tests;

/// <summary>
/// The published program, with a small heap: each limit must be met with a refusal that names it, not with a lack of memory.
/// </summary>
public sealed class LimitTests : IDisposable
{
    private readonly TempFolder _folder = new();

    [Theory]
    [InlineData("target.map", "big.npy", "limit of 130 MB")]
    [InlineData("target.map", "wide.npy", "100000 by 100000")]
    [InlineData("target.map", "wide.png", "20000 by 20000 pixels")]
    [InlineData("target.map", "wide.csv", "cells are over the limit")]
    [InlineData("target.points", "long.csv", "lines are over the limit")]
    [InlineData("obstacle", "many.csv", "the limit is 10000")]
    [InlineData("drone", "deep.yaml", "nested more than 32 deep")]
    [InlineData("drone", "aliases.yaml", "aliases written out")]
    [InlineData("drone", "circular.yaml", "aliases written out")]
    public void AFilePastALimitIsRefusedByName(string table, string name, string message)
    {
        static string Times(int count, string text) => new StringBuilder().Insert(0, text, count).ToString();
        var header = "{'descr': '<f8', 'fortran_order': False, 'shape': (100000, 100000), }\n";
        using (var file = File.Create(_folder[name]))
        {
            file.SetLength(name == "big.npy" ? 300_000_000 : 0);
            file.Write(Encoding.Latin1.GetBytes(name switch
            {
                "wide.npy" => $"\u0093NUMPY\u0001\0{(char)header.Length}\0{header}",
                "wide.png" => "\u0089PNG\r\n\u001A\n\0\0\0\rIHDR\0\0N \0\0N \b\0\0\0\0\0\0\0\0\0\0\0\0IDAT\0\0\0\0",
                "wide.csv" => Times(2100, Times(2100, "1,") + "\n"),
                "long.csv" => "x,y\n" + Times(600_000, "1,1\n"),
                "many.csv" => "x,y,radius\n" + Times(10_001, "2,2,0.01\n"),
                "deep.yaml" => "a: " + Times(100_000, "["),
                "aliases.yaml" => "a0: &a0 [x]\n"
                    + string.Concat(Enumerable.Range(1, 60).Select(i => $"a{i}: &a{i} [*a{i - 1}, *a{i - 1}]\n")) + "? *a60\n: 1\n",
                "circular.yaml" => "robots: &a {b: *a}",
                _ => "",
            }));
        }

        AssertRefused($"{table}=[{{file='{_folder[name]}'}}]", message);
    }

    [Theory]
    [InlineData("planner.particles=1001", "from 1 to 1000")]
    [InlineData("planner.horizon=2001", "from 4 to 2000")]
    [InlineData("planner.modes=129", "from 2 to 128")]
    [InlineData("planner={particles=1000,horizon=2000}", "too many for 4 drones")]
    [InlineData("sensor={variable='a.b',max_samples=1501}", "from 50 to 1500")]
    public void ASizePastALimitIsRefusedByName(string setting, string message) => AssertRefused(setting, message);

    public void Dispose() => _folder.Dispose();

    private void AssertRefused(string setting, string message)
    {
        using var process = new NativeProcess(
            _folder, ["simulate", Repository.Scenario("fleet"), "--out", _folder["out"], "--set", setting],
            ("DOTNET_GCHeapHardLimit", "10000000"));
        var result = process.Finish();
        Assert.Equal(2, result.Code);
        Assert.Contains(message, result.Errors);
    }
}
