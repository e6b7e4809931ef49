namespace Ergofly.RealTime.Tests;

/// <summary>Rescue has two seconds of real time, from the death of a real process.</summary>
public sealed class RescueTests
{
    [Theory]
    [InlineData("KILL", "7", false)]
    [InlineData("STOP", "12", true)]
    public void RescueLandsWhatADeadOrFrozenDaemonLeftInTheAir(string signal, string protocol, bool radio)
    {
        using var lab = new EmulatedLab("--protocol", protocol, "--set", "obstacle=[]");
        var uri = radio ? lab.RadioUri : lab.UdpUri;
        Assert.EndsWith("on the ground\n", lab.Run("rescue", uri, []).Output);
        using var daemon = lab.Start("run", uri, ["--fly"]);
        daemon.WaitForLog("search metric=");
        Assert.Contains("Another Ergofly process", lab.Run("run", uri, ["--fly"]).Errors);
        daemon.Signal(signal);

        // The config has been broken meanwhile, as it is when a daemon dies of it.
        var halfTyped = radio ? "\n[[drone]]\nuri = \"radio://0/x" : "";
        var rescue = lab.Run("rescue", lab.Folder.Write("broken.toml", $"[[drone]]\nuri = \"{uri}\"\nmax_speed = fast{halfTyped}"));
        Assert.Equal((radio ? 2 : 0, $"{uri}: landed\n"), (rescue.Code, rescue.Output));
        lab.Truth().AssertLandedUnlocked();
    }
}
