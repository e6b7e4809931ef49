using System.Diagnostics;
using System.Net.Sockets;
using Microsoft.Extensions.Hosting.Systemd;

namespace Ergofly.Daemon;

/// <summary>Tells systemd how the daemon is. Outside systemd it does nothing.</summary>
public sealed class SystemdLink
{
    private readonly SystemdNotifier _notifier = new();

    public bool IsEnabled => _notifier.IsEnabled;

    /// <summary>How often to report: four times in each of the watchdog's periods, and at least once a second.</summary>
    public TimeSpan Interval { get; } = TimeSpan.FromMicroseconds(
        long.TryParse(Folders.Variable("WATCHDOG_USEC"), out var period) && period > 0 ? Math.Clamp(period / 4, 20_000, 1_000_000)
            : 1_000_000);

    public void Ready() => Send("READY=1");

    public void Reloading() => Send($"RELOADING=1\nMONOTONIC_USEC={(long)(Stopwatch.GetTimestamp() * (1e6 / Stopwatch.Frequency))}");

    public void Stopping() => Send("STOPPING=1");

    public void Alive(string status) => Send($"WATCHDOG=1\nSTATUS={status.ReplaceLineEndings(" ")}");

    private void Send(string state)
    {
        try
        {
            _notifier.Notify(new ServiceState(state));
        }
        catch (SocketException)
        {
            // systemd is restarting itself, or gone. Neither is a reason to drop a drone.
        }
    }
}
