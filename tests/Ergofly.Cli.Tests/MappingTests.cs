namespace Ergofly.Cli.Tests;

public sealed class MappingTests : IDisposable
{
    private static readonly string Config = Repository.PathOf("config/mapping.toml"),
        TerrainPath = Repository.PathOf("config/maps/terrain.npy");
    private static readonly Mapping.Terrain Truth = TerrainFile.Read(new InputFile(TerrainPath, Assert.Fail), new(0), new(4));
    private readonly TempFolder _folder = new();

    [Fact]
    public void AFlightLearnsItsMapThoughTheSensorFailsOnTheWay()
    {
        const string Faults = "sim.fault=[{kind='sensor_nan',at=10,duration=2},{kind='sensor_stuck',at=20,duration=5}]";
        var result = Result.Of(
            "simulate", Config, "--out", _folder.Root, "--set", "mission.duration=60", "--set", Faults, "--set", "log.level=error");
        var readings = result.Json.GetProperty("readings");
        Assert.InRange(readings.Number("invalid"), 9, 11);
        Assert.InRange(readings.Number("stuck"), 23, 26);
        Assert.Equal(readings.Number("used"), _folder.Numbers("samples.csv").Count);
        Assert.InRange(_folder.Numbers("samples.csv").Average(row => Math.Abs(row[5] - Truth.At(new(row[2], row[3], 0)))), 0, 3);
        Assert.InRange(
            Math.Sqrt(_folder.Numbers("map.csv").Average(row => Math.Pow(row[3] - Truth.At(new(row[0], row[1], 0)), 2))), 0, 22);
        Result.Of("export", _folder.Root, "--out", _folder.Root);
        Assert.All(["sensor is stuck", "sensor read NaN"], warning => Assert.Contains(warning, File.ReadAllText(_folder["events.csv"])));
        Assert.True(Result.Of("replay", _folder.Root).Json.GetProperty("identical").GetBoolean());
    }

    [Fact]
    public void TheExperimentLearnsMoreThanItsFirstSamplesTell()
    {
        System.Text.Json.JsonElement Explore(int samples)
        {
            Assert.Matches(@"SMSE +MSLL +NLPD +RMSE +MAE\nstein .*±.*\nmyopic",
                Result.Of("explore", TerrainPath, "--out", _folder.Root, "--seeds", "2", "--samples", $"{samples}").Output);
            return System.Text.Json.JsonElement.Parse(File.ReadAllText(_folder["summary.json"]));
        }

        var (first, later) = (Explore(50), Explore(200));
        Assert.Equal(first.GetProperty("stein").ToString(), first.GetProperty("myopic").ToString());
        Assert.All(["stein", "myopic"], planner =>
            Assert.InRange(later.GetProperty(planner).Number("rmse") / first.GetProperty(planner).Number("rmse"), 0, 0.9));
        Assert.Contains("Myopic: 200 samples", File.ReadAllText(_folder["explore.svg"]));
    }

    public void Dispose() => _folder.Dispose();
}
