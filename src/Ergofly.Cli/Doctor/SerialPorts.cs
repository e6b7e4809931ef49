using System.IO.Ports;

namespace Ergofly.Cli;

/// <summary>The machine's serial ports. They are only listed: a call on one could upset whatever else is wired to it.</summary>
internal static class SerialPorts
{
    private const string Devices = "/dev/";

    /// <summary>Listing needs none of the package's native library, so that is not shipped.</summary>
    public static List<string> Uris() => Uris(SerialPort.GetPortNames());

    /// <summary>As drone.uri takes them, with ttyUSB2 before ttyUSB10.</summary>
    internal static List<string> Uris(IEnumerable<string> paths) =>
    [
        .. paths.Select(path => path.StartsWith(Devices, StringComparison.Ordinal) ? path[Devices.Length..] : path)
            .OrderBy(name => name.TrimEnd("0123456789".ToCharArray()), StringComparer.Ordinal)
            .ThenBy(name => name.Length)
            .ThenBy(name => name, StringComparer.Ordinal)
            .Select(name => $"serial://{name}"),
    ];
}
