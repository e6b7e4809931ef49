using System.Text;
using Ergofly.Flight;

namespace Ergofly.Cli.Tests;

public sealed class MappingTests : IDisposable
{
    private static readonly string Config = Repository.PathOf("config/mapping.toml"),
        TerrainPath = Repository.PathOf("config/maps/terrain.npy");
    private static readonly Mapping.Terrain Truth = TerrainFile.Read(TerrainPath, new(0), new(4));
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
        Assert.Equal(readings.Number("used"), Rows("samples.csv").Count);
        Assert.InRange(Rows("samples.csv").Average(row => Math.Abs(row[5] - Truth.At(new(row[2], row[3], 0)))), 0, 3);
        Assert.InRange(Math.Sqrt(Rows("map.csv").Average(row => Math.Pow(row[3] - Truth.At(new(row[0], row[1], 0)), 2))), 0, 22);
        Result.Of("export", _folder.Root, "--out", _folder.Root);
        Assert.All(["sensor is stuck", "sensor read NaN"], warning => Assert.Contains(warning, File.ReadAllText(_folder["events.csv"])));
        Assert.True(Result.Of("replay", _folder.Root).Json.GetProperty("identical").GetBoolean());
    }

    [Fact]
    public void NewTargetsMakeNoJumpInTheSetpoint()
    {
        using var flight = new Rehearsal(Config, 1, "mission.duration=25");
        flight.SearchFor(1);
        var setpoints = Enumerable.Range(0, 2000).Select(_ =>
        {
            flight.RunFor(0.0095);
            return flight.Last.Setpoint;
        }).ToList();
        Assert.True(flight.Rig.Map!.Targets.Read().IsSet);
        Assert.InRange(setpoints.Zip(setpoints.Skip(1), Vector3.Distance).Max(), 0.001, 0.3);
    }

    [Fact]
    public void ALateValueOnTheFeedIsPairedWithThePoseAtItsTime()
    {
        using (var flight = new Rehearsal(
            Config, 1, new Outputs(_folder.Root), "sensor.variable=feed", "feed.port=1", "feed.timeout=inf", "sensor.delay=0.2"))
        {
            flight.SearchFor(2);
            for (var i = 0; i < 20; i++)
            {
                var x = flight.Drone.Position.X;
                flight.RunFor(0.5);
                flight.Rig.World.Feed!.Accept(Encoding.UTF8.GetBytes($$$"""{"sensor": {"value": {{{x}}}, "age": 0.3}}"""), 1, flight.Now);
            }

            flight.RunFor(1);
        }

        Assert.Equal(20, Rows("samples.csv").Count);
        Assert.InRange(Rows("samples.csv").Average(row => Math.Abs(row[5] - row[2])), 0, 0.02);
    }

    [Fact]
    public void AVariableThatTheFirmwareLacksIsRefusedOnTheGround()
    {
        using var flight = new Rehearsal("open-peaks", 1, "sensor.variable=gas.ppm");
        Assert.Equal(Cause.PreflightRefused, flight.FlyMission());
        Assert.Contains("no log variable gas.ppm", flight.LogText);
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

    private List<float[]> Rows(string name) =>
        [.. File.ReadLines(_folder[name]).Skip(1)
            .Select(line => line.Split(',').Select(cell => float.TryParse(cell, out var value) ? value : 0).ToArray())];
}
