using Ergofly.Crazyflie;
using Microsoft.Extensions.Logging;

namespace Ergofly.Flight;

/// <summary>The link thread's side of one drone: runs its procedures, and turns orders into packets.</summary>
public sealed partial class DroneAgent
{
    private const double RepeatSeconds = 0.05, StopRepeatSeconds = 0.01, WatchdogFeedSeconds = 0.1;

    /// <summary>A drone that has heard nothing for this long has long since stopped by itself.</summary>
    private const double StopPatienceSeconds = 10;

    private readonly CrazyflieClient _client;
    private readonly ILogger _logger;
    private readonly Connection _connection;
    private readonly Watchdog _watchdog;
    private readonly SetpointStream _stream = new();
    private readonly OnBoardLanding _onBoard = new();
    private readonly Lights _lights = new();
    private FlightSettings _settings;
    private Procedure? _checking;
    private (int Started, int Ended, bool Passed) _preflight;
    private DroneOrder _last;
    private Takeover _handOver;
    private bool _green;
    private int _stopRequested;
    private (double Until, double Next) _stop;
    private double _nextWatchdogFeed = double.PositiveInfinity;

    public DroneAgent(ILink link, TocCache? cache, FlightSettings settings, Seat seat, ILogger logger)
    {
        (_client, _settings, _logger) = (new CrazyflieClient(link, cache) { Plan = settings.Hardware.Telemetry }, settings, logger);
        (_connection, _watchdog) = (new Connection(_client, logger), new Watchdog(settings, seat));
        Channel = new DroneChannel(settings, seat);
    }

    public DroneChannel Channel { get; }

    /// <summary>For the link thread.</summary>
    public ref readonly Telemetry Telemetry => ref _client.Telemetry;

    /// <summary>The true position, where the drone is simulated. It goes into the records and nowhere else.</summary>
    public Func<Vector3>? Truth { get; init; }

    /// <inheritdoc cref="Connection.Trouble"/>
    public string? Trouble => _connection.Trouble;

    /// <summary>Packets cost nothing; reconnecting and switching lights cost a little.</summary>
    public long AllocatedBytesInFlight { get; private set; }

    /// <summary>
    /// True while the drone may be in the air on this agent's account, whatever the control thread is doing. For any thread.
    /// </summary>
    public bool IsFlying { get; private set; }

    /// <summary>Cuts the motors. For any thread; it does not need the control thread.</summary>
    public void EmergencyStop() => Volatile.Write(ref _stopRequested, 1);

    /// <summary>Passes a pose from motion capture on to the drone's estimator. For the link thread.</summary>
    public void SendPose(Vector3 position, Quaternion? attitude) => _client.Link.Send(Commands.ExternalPose(position, attitude));

    public void Step(double now)
    {
        var allocated = GC.GetAllocatedBytesForCurrentThread();
        if (!ReferenceEquals(_settings, Channel.Settings))
        {
            _watchdog.Retune(_settings = Channel.Settings);
        }

        var (wasLanding, order) =
            (_watchdog.State != Takeover.None, _watchdog.Review(now, Channel.Orders.Read(), _client.Telemetry, _last));
        if (!wasLanding && _watchdog.State != Takeover.None)
        {
            LogStalled(_logger);
        }

        var stopping = KeepStopping(now, order);
        if (!stopping)
        {
            Obey(order);
        }

        FeedFirmwareWatchdog(now, order);
        _client.Poll(now);
        IsFlying = order.Kind is OrderKind.Fly or OrderKind.LandOnBoard or OrderKind.MotorsOff;
        _connection.Maintain(IsFlying);
        RunPreflight(order);
        ShowLight(order.GreenLight);
        Channel.Reports.Publish(new DroneReport
        {
            Telemetry = _client.Telemetry,
            IsConnected = _connection.IsUp,
            Preflight = _preflight.Ended,
            PreflightPassed = _preflight.Passed,
            Takeover = _handOver != Takeover.None ? _handOver : _watchdog.State,
            IsStopping = stopping,
            TruePosition = Truth?.Invoke(),
        });
        AllocatedBytesInFlight += order.Kind == OrderKind.Fly ? GC.GetAllocatedBytesForCurrentThread() - allocated : 0;
    }

    /// <summary>The stop gets no reply and can be lost, so it is repeated until the drone reports that it is locked.</summary>
    private bool KeepStopping(double now, in DroneOrder order)
    {
        if (Interlocked.Exchange(ref _stopRequested, 0) == 1 || (order.Kind == OrderKind.EmergencyStop && _last.Kind != order.Kind))
        {
            (_stop.Until, _last) = (now + StopPatienceSeconds, order);
        }

        if (now >= _stop.Until || (_client.Telemetry.Has(SupervisorStatus.Locked) && now - _client.Telemetry.PoseTime < 0.5))
        {
            _stop.Until = 0;
            return false;
        }

        if (now >= _stop.Next)
        {
            _client.Link.Send(_client.Commands.EmergencyStop);
            _stop.Next = now + StopRepeatSeconds;
        }

        return true;
    }

    /// <summary>Once fed it must be fed for ever, so it is left alone until the first arming.</summary>
    private void FeedFirmwareWatchdog(double now, in DroneOrder order)
    {
        if (now >= _nextWatchdogFeed
            || (order.Kind == OrderKind.Arm && _settings.Failsafes.FirmwareWatchdog && double.IsInfinity(_nextWatchdogFeed)))
        {
            _client.Link.Send(_client.Commands.FeedWatchdog);
            _nextWatchdogFeed = now + WatchdogFeedSeconds;
        }
    }

    private void RunPreflight(in DroneOrder order)
    {
        _checking = _connection.IsUp ? _checking : null;
        if (order.Kind == OrderKind.Preflight && order.Preflight != _preflight.Started && _connection.IsUp)
        {
            _preflight.Started = order.Preflight;
            _checking = _client.Start(new Preflight(_client, _settings, _logger).Steps(style => _stream.Style = style));
        }

        if (_checking is { IsRunning: false, Failure: var failure })
        {
            if (failure is not null)
            {
                LogRefused(_logger, failure.Message);
            }

            // Emptying the nursery now leaves all of it for the flight. A drone that joins others must not stop their threads for it.
            if (!Channel.Seat.Team.IsUnderWay)
            {
                GC.Collect();
            }

            (_checking, _preflight.Ended, _preflight.Passed) = (null, _preflight.Started, failure is null);
        }
    }

    private void ShowLight(bool green)
    {
        if (green != _green && _connection.IsUp && !_client.IsBusy)
        {
            _green = green;
            _client.Start(_lights.SetGreen(_client, green));
        }
    }

    private void Obey(in DroneOrder order)
    {
        if (order.Kind == OrderKind.LandOnBoard && _handOver == Takeover.None)
        {
            // The pose may be a second old, and the drone may have climbed since.
            _onBoard.Begin(_client, _client.Telemetry.Position.Z + 0.3f, _watchdog.Floor);
        }

        _handOver = order.Kind != OrderKind.LandOnBoard
            ? Takeover.None
            : _handOver == Takeover.Landed || _onBoard.Step(_client) ? Takeover.Landed : Takeover.Landing;
        if (order.Kind == _last.Kind && order.Time - _last.Time <= (order.Kind == OrderKind.Fly ? 0 : RepeatSeconds))
        {
            return;
        }

        _last = order;
        var (link, commands) = (_client.Link, _client.Commands);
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
        }
    }

    [LoggerMessage(LogLevel.Error, "preflight refused: {Reason}")]
    private static partial void LogRefused(ILogger logger, string reason);

    [LoggerMessage(LogLevel.Error, "the control loop has stalled; the link thread is landing the drone")]
    private static partial void LogStalled(ILogger logger);
}
