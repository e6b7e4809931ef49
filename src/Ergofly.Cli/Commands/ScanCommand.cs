using System.CommandLine;
using System.Globalization;
using Ergofly.Crazyflie;

namespace Ergofly.Cli;

internal static class ScanCommand
{
    public static Command Create()
    {
        var addresses = new Option<string[]>("--address")
        {
            Description = "A radio address to call, in hex. Repeatable.",
            HelpName = "HEX",
            DefaultValueFactory = _ => ["E7E7E7E7E7"],
        };
        var serial = new Option<bool>("--serial") { Description = "Lists the serial ports instead, without calling on them." };
        var command =
            new Command("scan", "Lists the URIs of the drones on USB and in reach of the first Crazyradio.") { addresses, serial };
        command.SetAction(parsed =>
        {
            var wanted = parsed.GetRequiredValue(addresses).Select(ParseAddress).ToList();
            var uris = parsed.GetValue(serial) ? FindPorts() : FindDrones(wanted, parsed.InvocationConfiguration.Error);
            uris.ForEach(parsed.InvocationConfiguration.Output.WriteLine);
        });
        return command;
    }

    private static List<string> FindPorts() => SerialPorts.Uris() is { Count: > 0 } ports
        ? ports
        : throw new CommandException(ExitCode.NoLink, "This machine has no serial port. Enable its UART, or plug in an adapter.");

    private static List<string> FindDrones(List<ulong> addresses, TextWriter errors)
    {
        // A port is not known to have a drone on it, so it is no result.
        if (SerialPorts.Uris() is { Count: > 0 } ports)
        {
            errors.WriteLine($"Serial ports, which are not searched: {string.Join(", ", ports)}.");
        }

        using var usb = new UsbDevices();
        var hasRadio = usb.ListRadios().Count > 0;
        List<LinkAddress> found = [.. addresses.Where(_ => hasRadio)
            .SelectMany(address => ProgressBar.Show("Scanning", progress => usb.Scan("0", address, progress)))];
        try
        {
            found.AddRange(usb.ListCables());
        }
        catch (CrazyflieException failure) when (found.Count > 0)
        {
            errors.WriteLine($"Cables were not searched: {failure.Message}.");
        }

        return found.Count > 0 ? found.ConvertAll(address => $"{address}") : throw new CommandException(
            ExitCode.NoLink,
            hasRadio ? "No drone answered. Switch it on; if its address is not the default, give it with --address."
                : "No Crazyradio or Crazyflie is plugged in.");
    }

    private static ulong ParseAddress(string text) =>
        text.Length <= 10 && ulong.TryParse(text, NumberStyles.AllowHexSpecifier, null, out var address)
        ? address
        : throw new InputException($"--address {text}: write up to ten hex digits, as in E7E7E7E701.");
}
