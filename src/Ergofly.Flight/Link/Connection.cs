using Ergofly.Crazyflie;
using Microsoft.Extensions.Logging;

namespace Ergofly.Flight;

/// <summary>Keeps a client connected: at the start, and again whenever its drone falls silent.</summary>
internal sealed partial class Connection(CrazyflieClient client, ILogger logger)
{
    private const double SilentSeconds = 1.2;

    private Procedure? _attempt;
    private double _lastSuccess = double.NegativeInfinity;
    private volatile string? _trouble;

    public bool IsUp { get; private set; }

    /// <summary>Why the last attempt failed; null once one has succeeded. For any thread.</summary>
    public string? Trouble => _trouble;

    public void Maintain(bool airborne)
    {
        // Restarting the logs interrupts the poses, so it waits until nothing at all is heard.
        var (now, heard) = (client.Now, Math.Max(client.Telemetry.StatusTime, client.Telemetry.PoseTime));
        if (_attempt is { IsRunning: false, Failure: var failure })
        {
            if (failure is not null && failure.Message != _trouble)
            {
                LogNoLink(logger, failure.Message);
            }

            (_attempt, _trouble, _lastSuccess) = (null, failure?.Message, failure is null ? now : _lastSuccess);
        }

        if (_attempt is null && !IsUp && now - client.Telemetry.StatusTime < 0.2 && _trouble is null)
        {
            IsUp = true;
            LogConnected(logger, client.Commands.ProtocolVersion, client.Telemetry.LinkDelay * 1000);
        }

        if (_attempt is null && (_trouble is not null || now - Math.Max(_lastSuccess, heard) > SilentSeconds))
        {
            if (IsUp)
            {
                LogSilent(logger, now - heard, client.Link.Trouble ?? "reconnecting");
            }

            // In the air it is still the same firmware, and time is short. On the floor it may be another.
            IsUp = false;
            _attempt = client.Start(airborne ? client.RestartTelemetry() : client.Connect());
        }
    }

    [LoggerMessage(LogLevel.Information, "connected: protocol {Version}, link delay {Milliseconds:F1} ms")]
    private static partial void LogConnected(ILogger logger, int version, float milliseconds);

    [LoggerMessage(LogLevel.Warning, "no link: {Reason}")]
    private static partial void LogNoLink(ILogger logger, string reason);

    [LoggerMessage(LogLevel.Warning, "the drone has been silent for {Seconds:F1} s: {Reason}")]
    private static partial void LogSilent(ILogger logger, double seconds, string reason);
}
