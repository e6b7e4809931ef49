using Ergofly.Crazyflie;

namespace Ergofly.Cli.Tests;

public class SerialPortTests
{
    [Fact]
    public void PortsAreListedInOrderAsUrisThatLeadBackToThem()
    {
        string[] paths = ["/dev/ttyAMA0", "/dev/ttyUSB2", "/dev/ttyUSB10"];
        var uris = SerialPorts.Uris(paths.Reverse());
        Assert.Equal(["serial://ttyAMA0", "serial://ttyUSB2", "serial://ttyUSB10"], uris);
        Assert.Equal(paths.Select(path => new SerialAddress(path)), uris.Select(LinkAddress.Parse));
    }

    [Fact]
    public void ThePublishedProgramListsThemWithNoLibraryBesideIt()
    {
        using var folder = new TempFolder();
        var scan = NativeProcess.Run(folder, "scan", "--serial");
        var ports = SerialPorts.Uris();
        Assert.Equal((ports.Count > 0 ? 0 : 3, string.Concat(ports.Select(uri => uri + "\n"))), (scan.Code, scan.Output));
        Assert.Empty(Directory.GetFiles(Repository.PathOf("out"), "*.so"));
    }
}
