using Ergofly.Crazyflie;

namespace Ergofly.Flight;

/// <summary>One drone's mission, phase by phase. A tick depends only on its arguments and on earlier ticks.</summary>
internal sealed class Pilot(FlightSettings settings, Seat seat, Airspace airspace, int obstacleCapacity, int seed)
{
    private const double ArmSeconds = 5, CrowdedSeconds = 15;

    /// <summary>The firmware calls itself flying for 2 s after the thrust ends.</summary>
    private const double SettleSeconds = 5;
    private const double DisarmSeconds = 0.3;

    private readonly Failsafes _failsafes = new();
    private readonly HealthMonitor _monitor = new();
    private FlightSettings _settings = settings;
    private double _now;
    private double _entered;
    private double _lastFlying;
    private int _preflight;
    private bool _held;
    private bool _landRequested;
    private bool _handedOver;

    public Navigator Navigator { get; } = new(settings, seat, obstacleCapacity, seed);

    public Phase Phase { get; private set; }

    /// <summary>How the last mission ended, or why the present one is ending.</summary>
    public Cause Outcome { get; private set; }

    /// <summary>Missions that have ended, refused ones too.</summary>
    public int MissionsEnded { get; private set; }

    public (FailsafeAction Action, Cause Cause) Failsafe { get; private set; }

    /// <summary>Another drone stands or flies too near to take off. One in the air moves away by itself.</summary>
    private bool IsCrowded => MathF.Min(airspace.Clearance, airspace.FloorClearance) < _settings.Separation / 4;

    private double InPhase => _now - _entered;

    private double OffThrust => Math.Min(InPhase, _now - _lastFlying);

    public void Retune(FlightSettings next)
    {
        _settings = next;
        Navigator.Retune(next);
    }

    public DroneOrder Tick(
        double now, Request requests, in DroneReport report, in FeedHealth feed, Surroundings around, ISolverBudget? budget)
    {
        var seconds = now - _now;
        _now = now;
        var telemetry = report.Telemetry;
        Navigator.BeginTick();
        Navigator.Steering.Observe(now, telemetry, Phase.IsAirborne());
        _lastFlying = telemetry.Has(SupervisorStatus.Flying) || Phase.IsAirborne() ? now : _lastFlying;
        _held = (requests & Request.Hold) != 0 || (_held && (requests & Request.Start) == 0);
        _landRequested |= (requests & Request.Land) != 0;
        Failsafe = Phase.IsAirborne() ? _failsafes.Update(
            now, _monitor.Assess(now, seconds, Phase, telemetry, feed, Navigator, _settings), _settings.Failsafes) : default;

        var (next, cause) = (requests & Request.Stop) != 0 ? (Phase.Stop, Cause.EmergencyStop)
            : Phase.IsAirborne() ? NextInAir(report) : NextOnFloor(requests, report, feed);
        Blame(cause);
        if (next != Phase)
        {
            Enter(next, telemetry);
        }

        // On a failing link the rest of the landing is left to the drone, which can finish it alone.
        _handedOver |= Phase == Phase.Land
            && (_failsafes.CallsForLanding(Cause.LinkLost)
                || (_failsafes.CallsForLanding(Cause.WeakLink) && Navigator.Steering.IsDescending));
        var velocity = Phase == Phase.Land ? Navigator.Steering.Land(seconds, around, LandingStyle())
            : Phase.IsAirborne() ? Navigator.Fly(Phase, seconds, telemetry.Position, around, budget)
            : default;
        if (Navigator.Iterations == 0)
        {
            Navigator.Search.Shared.Gather();
        }

        return new DroneOrder(now, OrderForPhase(), velocity, _preflight) { GreenLight = Phase == Phase.Search && Navigator.IsOnBestPlan };
    }

    private LandingStyle LandingStyle() =>
        _failsafes.CallsForLanding(Cause.WrongHeading) ? Flight.LandingStyle.Coast
        : _failsafes.CallsForLanding(Cause.FenceBreach) || _failsafes.CallsForLanding(Cause.TrackingDiverged) ? Flight.LandingStyle.InPlace
        : Flight.LandingStyle.PickSpot;

    private (Phase, Cause) NextOnFloor(Request requests, in DroneReport report, in FeedHealth feed) => Phase switch
    {
        Phase.Connect or Phase.Ground when !report.IsConnected => (Phase.Connect, default),
        Phase.Ground when (requests & (Request.Start | Request.Land)) == Request.Start => (Phase.Preflight, default),
        Phase.Connect or Phase.Ground => (Phase.Ground, default),
        Phase.Preflight or Phase.Arm when _landRequested || _held => (Phase.Settle, Cause.Interrupted),
        Phase.Preflight or Phase.Arm when !report.IsConnected => (Phase.Settle, Cause.NoLink),
        Phase.Preflight when report.Preflight != _preflight => (Phase.Preflight, default),
        Phase.Preflight when !report.PreflightPassed => (Phase.Ground, Cause.PreflightRefused),
        Phase.Preflight when IsCrowded => InPhase > CrowdedSeconds ? (Phase.Ground, Cause.StartBlocked) : (Phase.Preflight, default),
        Phase.Preflight =>
            _now - feed.LastMessageTime > _settings.Failsafes.FeedSeconds ? (Phase.Ground, Cause.FeedSilent) : (Phase.Arm, default),
        Phase.Arm when report.Telemetry.Has(SupervisorStatus.CanFly) => (Phase.Takeoff, default),
        Phase.Arm when InPhase > ArmSeconds => (Phase.Settle, Cause.NotArmed),
        Phase.Settle when OffThrust > 2 * DisarmSeconds || InPhase > SettleSeconds => (Phase.Ground, default),
        Phase.Stop when InPhase > 0.1 && !report.IsStopping => (Phase.Ground, default),
        _ => (Phase, default),
    };

    private (Phase, Cause) NextInAir(in DroneReport report)
    {
        // A drone that has idled for 30 s disarms and rearms itself, which may fall just as the take-off begins.
        var mayBeRearming = Phase == Phase.Takeoff && InPhase < 0.5;
        var landCause = Failsafe.Action == FailsafeAction.Land ? Failsafe.Cause : default;
        return Phase switch
        {
            _ when Failsafe.Action == FailsafeAction.Stop => (Phase.Stop, Failsafe.Cause),
            _ when report.Takeover == Takeover.Landed => (Phase.Settle, _handedOver ? landCause : Cause.ControlStalled),
            _ when !report.Telemetry.Has(SupervisorStatus.CanFly) && !mayBeRearming => (Phase.Settle, Cause.FirmwareStopped),
            _ when report.Takeover == Takeover.Landing => (Phase.Land, _handedOver ? landCause : Cause.ControlStalled),
            Phase.Land => (Navigator.Steering.HasTouchedDown && !_handedOver ? Phase.Settle : Phase.Land, landCause),
            _ when landCause != default => (Phase.Land, landCause),
            _ when _landRequested => (Phase.Land, Cause.Interrupted),
            Phase.Takeoff when InPhase > Navigator.TakeoffSeconds => (Phase.Land, Cause.TakeoffFailed),
            Phase.Takeoff when !Navigator.HasReachedEntry => (Phase.Takeoff, default),
            _ when Navigator.IsFinished => (Phase.Land, Cause.Completed),
            _ when Navigator.IsBlocked => (Phase.Land, Cause.PlanBlocked),
            _ => (_held || Failsafe.Action == FailsafeAction.Hold ? Phase.Hold : Navigator.WorkPhase, default),
        };
    }

    /// <summary>The first thing to go wrong names the outcome, unless something then cuts the motors.</summary>
    private void Blame(Cause cause)
    {
        var isWorse = Outcome is Cause.None or Cause.Completed or Cause.Interrupted
            || cause is Cause.EmergencyStop or Cause.Tumble or Cause.Flyaway;
        Outcome = cause != Cause.None && isWorse ? cause : Outcome;
    }

    private void Enter(Phase next, in Telemetry telemetry)
    {
        if (next == Phase.Preflight)
        {
            (Outcome, _held, _landRequested, _handedOver) = (Cause.None, false, false, false);
            _preflight++;
        }
        else if (next == Phase.Takeoff)
        {
            _failsafes.Reset();
            _monitor.Reset(telemetry);
        }

        MissionsEnded += next == Phase.Ground && !Phase.IsAtRest() ? 1 : 0;
        (Phase, _entered) = (next, _now);
        Navigator.Enter(next);
    }

    private OrderKind OrderForPhase() => Phase switch
    {
        Phase.Preflight => OrderKind.Preflight,
        Phase.Arm => OrderKind.Arm,
        Phase.Land when _handedOver => OrderKind.LandOnBoard,

        // Disarming while the firmware still calls itself flying locks older releases. And a drone that was left to land alone
        // may still be on its way down, so it is not told to stop.
        Phase.Settle => _handedOver ? OrderKind.Rest : OffThrust > DisarmSeconds ? OrderKind.Disarm : OrderKind.MotorsOff,
        Phase.Stop => OrderKind.EmergencyStop,
        _ => Phase.IsAirborne() ? OrderKind.Fly : OrderKind.Rest,
    };
}
