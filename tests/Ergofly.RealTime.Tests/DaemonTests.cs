namespace Ergofly.RealTime.Tests;

public sealed class DaemonTests : IDisposable
{
    private static readonly string Room = Repository.Scenario("room3d");

    private readonly TempFolder _folder = new();

    [Fact]
    public void TheDaemonWaitsForStartAndSigtermLandsItFirst()
    {
        using var daemon = new NativeProcess(_folder, ["run", Room]);
        daemon.WaitForLog("ground begins");
        Assert.StartsWith("cf1: ground", NativeProcess.Run(_folder, "ctl", "status").Output);
        Assert.Equal(0, NativeProcess.Run(_folder, "ctl", "start").Code);
        daemon.WaitForLog("search begins");
        var result = daemon.Signal("TERM").Signal("TERM").Finish();
        Assert.Equal((0, "interrupted"), (result.Code, result.Json.Text("outcome")));
        result.Json.AssertLandedUnlocked();
        Assert.Equal(3, NativeProcess.Run(_folder, "ctl", "status").Code);
    }

    [Fact]
    public void AMappingFlightCostsTheControlThreadNothing()
    {
        string[] sensor = ["--set=sensor.variable=range.zrange", "--set=sensor.rate=20",
            $"--set=sim.sensor.file={Repository.PathOf("config/maps/terrain.npy")}"];
        using var lab = new EmulatedLab(sensor);
        var summary = lab.Run("run", lab.UdpUri, ["--fly", "--out", lab.Folder["run"], "--set=mission.duration=4", .. sensor]).Json;
        Assert.Equal(("completed", 0, 0),
            (summary.Text("outcome"), summary.Number("control_allocated_bytes"), summary.Number("gc_collections_in_flight")));
        Assert.Equal(1001, File.ReadAllLines(lab.Folder["run/map.csv"]).Length);
    }

    [Fact]
    public void AConfigTooHeavyForItsRateIsRefusedOnTheGround()
    {
        // This is a billion operations in a millisecond, even at one iteration a tick.
        var result = NativeProcess.Run(
            _folder, "run", Room, "--fly", "--set=planner.particles=1000", "--set=planner.horizon=200", "--set=control.rate=1000");
        Assert.Equal(2, result.Code);
        Assert.Matches("too heavy to fly: a tick needs at least .* ms here, and control.rate = 1000 leaves it 0.60 ms", result.Errors);
    }

    [Fact]
    public void NobodyListeningIsExitThree()
    {
        var result = NativeProcess.Run(_folder, "run", Room, "--fly", "--set", $"drone.cf1.uri=udp://127.0.0.1:{NativeProcess.FreePort()}");
        Assert.Equal(3, result.Code);
        Assert.Contains("nothing listens", result.Errors);
    }

    public void Dispose() => _folder.Dispose();
}
