namespace Ergofly.Cli.Tests;

/// <summary>The published program's real USB, serial and socket code, against virtual devices.</summary>
[Collection(nameof(RealTime))]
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
    [InlineData(EmulatedLab.RadioUri, "PA", "0")]
    [InlineData("radio://E7A1B2C3D4/60/2M/E7E7E7E701", "2", "0.3")]
    [InlineData("usb://0", "2", "0")]
    public void AMissionOverUsb(string uri, string model, string loss)
    {
        using var lab = new EmulatedLab();
        lab.Environment.AddRange(("VIRTUAL_RADIO_MODEL", model), ("VIRTUAL_RADIO_LOSS", loss));
        lab.FlyCleanly(uri);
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

    [Fact]
    public void ALossyRadioNeitherLosesNorDoublesNorReorders()
    {
        using var lab = new EmulatedLab();
        lab.Environment.Add(("VIRTUAL_RADIO_LOSS", "0.3"));
        var doctor = lab.Run("doctor", EmulatedLab.RadioUri, []);
        Assert.Equal(0, doctor.Code);
        Assert.Matches(@"quality [89]\d %.*0 lost, 0 doubled, 0 out of order", doctor.Output);
        Assert.All(["0 is E7A1B2C3D4", "protocol 12", "decks: bcLighthouse4", "sees 1, 2", "battery: 4.1"], text =>
            Assert.Contains(text, doctor.Output));
    }

    [Theory]
    [InlineData("VIRTUAL_USB_FAULT", "denied", "99-ergofly.rules")]
    [InlineData("VIRTUAL_USB_FAULT", "busy", "another program")]
    [InlineData("VIRTUAL_RADIO_LOSS", "1", "no drone answers at radio://0/60/2M/E7E7E7E701")]
    public void DoctorNamesTheRemedy(string setting, string value, string remedy)
    {
        using var lab = new EmulatedLab();
        lab.Environment.Add((setting, value));
        var doctor = lab.Run("doctor", EmulatedLab.RadioUri, []);
        Assert.Equal(3, doctor.Code);
        Assert.Contains(remedy, doctor.Output);
    }

    [Fact]
    public void ScanListsTheRadioAndTheCable()
    {
        using var lab = new EmulatedLab();
        Assert.Equal($"{EmulatedLab.RadioUri}\nusb://0\n", lab.Run("scan", "--address", "E7E7E7E701").Output);
    }

    [Fact]
    public void AnUnpluggedRadioIsReportedAndFoundAgainAndNothingTakesOff()
    {
        using var lab = new EmulatedLab();
        using var daemon = lab.Start("run", EmulatedLab.RadioUri, []);
        daemon.WaitForLog("ground begins");
        lab.Folder.Write("unplugged", "");
        daemon.WaitForLog("no Crazyradio is plugged in");
        Assert.Equal(3, lab.Run("ctl", "start").Code);
        File.Delete(lab.Folder["unplugged"]);
        daemon.WaitForLog("ground begins", times: 2);
        Assert.DoesNotContain("preflight", daemon.Signal("TERM").Finish().Errors);
    }
}
