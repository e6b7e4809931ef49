namespace Ergofly.RealTime.Tests;

/// <summary>The published program's real serial and socket code, against virtual devices.</summary>
public class LinkTests
{
    [Theory]
    [InlineData("7")]
    [InlineData("12")]
    public void AMissionOverUdp(string protocol)
    {
        using var lab = new EmulatedLab("--protocol", protocol);
        Assert.Contains($"protocol {protocol}", lab.FlyCleanly(lab.UdpUri).Errors);
        Assert.Contains(",cf1,search,", File.ReadAllText(lab.Folder["true/trace.csv"]));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void AMissionOverCpx(bool uart)
    {
        using var lab = new EmulatedLab();
        using var drone = uart ? CpxDrone.OnUart(lab.Port) : CpxDrone.OnTcp(lab.Port);
        lab.FlyCleanly(drone.Uri);
        Assert.Equal((0, uart), (drone.BadFrames, drone.Corrupted > 5));
    }
}
