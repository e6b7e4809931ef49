namespace Ergofly.Daemon.Tests;

/// <summary>
/// The faults that docs/safety.md lists as known. Each case shows its fault, and does not once the event that causes it is made harmless.
/// </summary>
public class KnownFaultTests
{
    [Theory]
    [InlineData(1.2, true)]
    [InlineData(1.5, false)]
    public void AnObstacleThatIsCorrectedOnceIsGuardedInTheWrongPlace(double firstX, bool crashes)
    {
        var message = $$"""{"obstacles": [{"id": 3, "shape": "cylinder", "center": [{{firstX}}, 1.5], "radius": 0.2, "ttl": 3600}]}""";
        Assert.Equal(crashes, Run("ghost-obstacle", $"sim.event.4.feed='{message}'").Is("crashed"));
    }

    [Theory]
    [InlineData(0.5, true)]
    [InlineData(3, false)]
    public void AReloadThatLowersTheAccelerationTakesTheBrakesAway(double acceleration, bool crashes) =>
        Assert.Equal(crashes, Run("reload-acceleration", $"sim.event.1.set='drone.1.max_acceleration={acceleration}'").Is("crashed"));

    [Theory]
    [InlineData("start", "search")]
    [InlineData("start cf1", "ground")]
    public void AStartThatResumesAHoldAlsoLaunchesALandedDrone(string command, string phase)
    {
        var log = Run("start-relaunches-landed-drone", $"sim.event.4.ctl={command}").Log;
        Assert.All(
            ["land begins: low_battery", "ctl status: cf1: search", $"ctl status: cf2: {phase}"], text => Assert.Contains(text, log));
    }

    private static Simulated Run(string name, string setting) =>
        Simulated.Run(Repository.PathOf($"tests/data/cases/{name}.toml"), folder: null, setting);
}
