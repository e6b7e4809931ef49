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
        var command = new Command("scan", "Lists the URIs of the drones on USB and in reach of the first Crazyradio.") { addresses };
        command.SetAction(parsed =>
        {
            var wanted = parsed.GetRequiredValue(addresses).Select(ParseAddress).ToList();
            using var usb = new UsbDevices();
            var hasRadio = usb.ListRadios().Count > 0;
            List<LinkAddress> found = [.. wanted.Where(_ => hasRadio)
                .SelectMany(address => ProgressBar.Show("Scanning", progress => usb.Scan("0", address, progress)))];
            try
            {
                found.AddRange(usb.ListCables());
            }
            catch (CrazyflieException failure) when (found.Count > 0)
            {
                parsed.InvocationConfiguration.Error.WriteLine($"Cables were not searched: {failure.Message}.");
            }

            found.ForEach(parsed.InvocationConfiguration.Output.WriteLine);
            return found.Count > 0 ? 0 : throw new CommandException(
                ExitCode.NoLink,
                hasRadio ? "No drone answered. Switch it on; if its address is not the default, give it with --address."
                    : "No Crazyradio or Crazyflie is plugged in.");
        });
        return command;
    }

    private static ulong ParseAddress(string text) =>
        text.Length <= 10 && ulong.TryParse(text, NumberStyles.AllowHexSpecifier, null, out var address)
        ? address
        : throw new InputException($"--address {text}: write up to ten hex digits, as in E7E7E7E701.");
}
