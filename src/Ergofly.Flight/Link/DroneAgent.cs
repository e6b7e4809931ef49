using Ergofly.Crazyflie;
using Microsoft.Extensions.Logging;

namespace Ergofly.Flight;

/// <summary>The link thread's side of one drone: keeps it connected, runs the preflight checks, and turns orders into packets.</summary>
public sealed partial class DroneAgent(ILink link, TocCache? cache, FlightSettings settings, ILogger logger)
{
    private const double SilentSeconds = 1.2;
    private const double RepeatSeconds = 0.05;

    private readonly CrazyflieClient _client = new(link, cache);
    private readonly SetpointStream _stream = new();
    private readonly Lights _lights = new();
    private Procedure? _connecting;
    private Procedure? _checking;
    private double _lastHeard;
    private bool _connected;
    private (int Started, int Ended, bool Passed) _preflight;
    private bool _green;
    private DroneOrder _sent;
    private volatile string? _trouble;

    public DroneChannel Channel { get; } = new();

    /// <summary>The true position, where the drone is simulated. It goes into the records and nowhere else.</summary>
    public Func<Vector3>? Truth { get; init; }

    /// <summary>Why the last attempt to connect failed; null once one has succeeded. For any thread.</summary>
    public string? Trouble => _trouble;

    /// <summary>Packets cost nothing; reconnecting and switching lights cost a little.</summary>
    public long AllocatedBytesInFlight { get; private set; }

    public void Step(double now)
    {
        var (order, allocated) = (Channel.Orders.Read(), GC.GetAllocatedBytesForCurrentThread());
        Obey(order);
        _client.Poll(now);
        KeepConnected(now, order);
        RunPreflight(order);
        ShowLight(order.GreenLight);
        Channel.Reports.Publish(new DroneReport
        {
            Telemetry = _client.Telemetry,
            IsConnected = _connected,
            Preflight = _preflight.Ended,
            PreflightPassed = _preflight.Passed,
            TruePosition = Truth?.Invoke(),
        });
        AllocatedBytesInFlight += order.Kind == OrderKind.Fly ? GC.GetAllocatedBytesForCurrentThread() - allocated : 0;
    }

    private void KeepConnected(double now, in DroneOrder order)
    {
        var heard = _client.Telemetry.StatusTime;
        if (_connecting is { IsRunning: false } attempt)
        {
            if (attempt.Failure?.Message is { } reason && reason != _trouble)
            {
                LogNoLink(logger, reason);
            }

            (_connecting, _trouble) = (null, attempt.Failure?.Message);
            _lastHeard = attempt.Failure is null ? now : _lastHeard;
        }

        if (_connecting is null && !_connected && now - heard < 0.2 && _trouble is null)
        {
            _connected = true;
            LogConnected(logger, _client.Commands.ProtocolVersion, _client.Telemetry.LinkDelay * 1000);
        }

        if (_connecting is null && (_lastHeard == 0 || now - Math.Max(_lastHeard, heard) > SilentSeconds))
        {
            if (_connected)
            {
                LogSilent(logger, now - heard);
            }

            // In the air it is still the same firmware, and time is short. On the floor it may be another.
            (_connected, _checking) = (false, null);
            _connecting = _client.Start(order.Kind == OrderKind.Fly ? _client.RestartTelemetry() : _client.Connect());
        }
    }

    private void RunPreflight(in DroneOrder order)
    {
        if (order.Kind == OrderKind.Preflight && order.Preflight != _preflight.Started && _connected)
        {
            _preflight.Started = order.Preflight;
            _checking = _client.Start(new Preflight(_client, settings, logger).Steps(style => _stream.Style = style));
        }

        if (_checking is { IsRunning: false, Failure: var failure })
        {
            if (failure is not null)
            {
                LogRefused(logger, failure.Message);
            }

            // Emptying the nursery now leaves all of it for the flight.
            GC.Collect();
            (_checking, _preflight.Ended, _preflight.Passed) = (null, _preflight.Started, failure is null);
        }
    }

    private void ShowLight(bool green)
    {
        if (green != _green && _connected && !_client.IsBusy)
        {
            _green = green;
            _client.Start(_lights.SetGreen(_client, green));
        }
    }

    private void Obey(in DroneOrder order)
    {
        var interval = order.Kind is OrderKind.Fly or OrderKind.EmergencyStop ? 0 : RepeatSeconds;
        if (order.Kind == _sent.Kind && order.Time - _sent.Time <= interval)
        {
            return;
        }

        _sent = order;
        var commands = _client.Commands;
        switch (order.Kind)
        {
            case OrderKind.Arm:
                _stream.Begin(_client.Telemetry);
                link.Send(commands.Arm(armed: true));
                break;
            case OrderKind.Fly:
                link.Send(_stream.Encode(commands, order, _client.Telemetry));
                break;
            case OrderKind.MotorsOff:
                // The second hands back to the on-board commander, whose idle setpoints keep the firmware's timeout from locking.
                link.Send(Commands.StopSetpoint);
                link.Send(Commands.NotifySetpointsStop);
                break;
            case OrderKind.Disarm when !_client.Telemetry.Has(SupervisorStatus.AutoArm):
                link.Send(commands.Arm(armed: false));
                break;
            case OrderKind.EmergencyStop:
                link.Send(commands.EmergencyStop);
                break;
        }
    }

    [LoggerMessage(LogLevel.Information, "connected: protocol {Version}, link delay {Milliseconds:F1} ms")]
    private static partial void LogConnected(ILogger logger, int version, float milliseconds);

    [LoggerMessage(LogLevel.Warning, "no link: {Reason}")]
    private static partial void LogNoLink(ILogger logger, string reason);

    [LoggerMessage(LogLevel.Warning, "the drone has been silent for {Seconds:F1} s; reconnecting")]
    private static partial void LogSilent(ILogger logger, double seconds);

    [LoggerMessage(LogLevel.Error, "preflight refused: {Reason}")]
    private static partial void LogRefused(ILogger logger, string reason);
}
