using Ergofly.Crazyflie;
using Ergofly.Planning;

namespace Ergofly.Flight;

/// <summary>One drone's mission, phase by phase. A tick depends only on its arguments and on earlier ticks.</summary>
internal sealed class Pilot(FlightSettings settings, int obstacleCapacity, int seed)
{
    private const double ArmSeconds = 5;

    /// <summary>The firmware calls itself flying for 2 s after the thrust ends.</summary>
    private const double SettleSeconds = 5;
    private const double DisarmSeconds = 0.3;
    private const double StopSeconds = 5;

    private readonly Failsafes _failsafes = new(settings.Failsafes);
    private double _now;
    private double _entered;
    private double _lastFlying;
    private int _preflight;
    private bool _held;
    private bool _landRequested;
    private Cause _ending;

    public Navigator Navigator { get; } = new(settings, obstacleCapacity, seed);

    public Phase Phase { get; private set; }

    /// <summary>How the last mission ended, or why the present one is ending.</summary>
    public Cause Outcome => _ending;

    /// <summary>Missions that have ended, refused ones too.</summary>
    public int MissionsEnded { get; private set; }

    public (FailsafeAction Action, Cause Cause) Failsafe { get; private set; }

    private double InPhase => _now - _entered;

    public DroneOrder Tick(double now, Request requests, in DroneReport report, ReadOnlySpan<Obstacle> obstacles, ISolverBudget? budget)
    {
        var seconds = now - _now;
        _now = now;
        ref readonly var telemetry = ref report.Telemetry;
        Navigator.Observe(now, telemetry, Phase);
        _lastFlying = telemetry.Has(SupervisorStatus.Flying) || Phase.IsAirborne() ? now : _lastFlying;
        _held = (requests & Request.Hold) != 0 || (_held && (requests & Request.Start) == 0);
        _landRequested |= (requests & Request.Land) != 0;
        Failsafe = Phase.IsAirborne() ? _failsafes.Update(now, AssessHealth(telemetry)) : default;

        var (next, cause) = (requests & Request.Stop) != 0 ? (Phase.Stop, Cause.EmergencyStop)
            : Phase.IsAirborne() ? NextInAir(telemetry) : NextOnFloor(requests, report);
        if (next != Phase)
        {
            Enter(next, cause);
        }

        var velocity = Phase.IsAirborne() ? Navigator.Fly(Phase, now, seconds, telemetry, obstacles, budget) : default;
        return new DroneOrder(now, OrderForPhase(), velocity, _preflight) { GreenLight = Phase == Phase.Search && Navigator.IsOnBestPlan };
    }

    private Health AssessHealth(in Telemetry telemetry) =>
        new(_now - telemetry.PoseTime, telemetry.BatteryVolts, Phase == Phase.Search && Navigator.HasSolverFailed);

    private (Phase, Cause) NextOnFloor(Request requests, in DroneReport report) => Phase switch
    {
        Phase.Connect or Phase.Ground when !report.IsConnected => (Phase.Connect, default),
        Phase.Ground when (requests & (Request.Start | Request.Land)) == Request.Start => (Phase.Preflight, default),
        Phase.Connect or Phase.Ground => (Phase.Ground, default),
        Phase.Preflight or Phase.Arm when _landRequested || _held => (Phase.Settle, Cause.Interrupted),
        Phase.Preflight or Phase.Arm when !report.IsConnected => (Phase.Settle, Cause.NoLink),
        Phase.Preflight when report.Preflight == _preflight =>
            report.PreflightPassed ? (Phase.Arm, default) : (Phase.Ground, Cause.PreflightRefused),
        Phase.Arm when report.Telemetry.Has(SupervisorStatus.CanFly) => (Phase.Takeoff, default),
        Phase.Arm when InPhase > ArmSeconds => (Phase.Settle, Cause.PreflightRefused),
        Phase.Settle when Math.Min(InPhase, _now - _lastFlying) > 2 * DisarmSeconds || InPhase > SettleSeconds => (Phase.Ground, default),
        Phase.Stop when report.Telemetry.Has(SupervisorStatus.Locked) || InPhase > StopSeconds => (Phase.Ground, default),
        _ => (Phase, default),
    };

    private (Phase, Cause) NextInAir(in Telemetry telemetry)
    {
        // A drone that has idled for 30 s disarms and rearms itself, which may fall just as the take-off begins.
        var mayBeRearming = Phase == Phase.Takeoff && InPhase < 0.5;
        var holding = _held || Failsafe.Action == FailsafeAction.Hold;
        return Phase switch
        {
            _ when !telemetry.Has(SupervisorStatus.CanFly) && !mayBeRearming => (Phase.Settle, Cause.FirmwareStopped),
            _ when Failsafe.Action == FailsafeAction.Stop => (Phase.Stop, Failsafe.Cause),
            Phase.Land => (Navigator.HasTouchedDown ? Phase.Settle : Phase.Land, default),
            _ when Failsafe.Action == FailsafeAction.Land => (Phase.Land, Failsafe.Cause),
            _ when _landRequested => (Phase.Land, Cause.Interrupted),
            Phase.Takeoff when InPhase > Navigator.TakeoffSeconds => (Phase.Land, Cause.TakeoffFailed),
            Phase.Takeoff when !Navigator.HasReachedEntry => (Phase.Takeoff, default),
            _ when Navigator.IsFinished => (Phase.Land, Cause.Completed),
            _ when Navigator.IsBlocked => (Phase.Land, Cause.PlanBlocked),
            _ => (holding ? Phase.Hold : Navigator.WorkPhase, default),
        };
    }

    private void Enter(Phase next, Cause cause)
    {
        if (next == Phase.Preflight)
        {
            (_ending, _held, _landRequested) = (Cause.None, false, false);
            _preflight++;
            _failsafes.Reset();
            Navigator.Search.Restart();
        }

        // The first thing to go wrong names the outcome, even if it happens during an ordinary landing.
        _ending = cause != Cause.None && (_ending is Cause.None or Cause.Completed or Cause.Interrupted || Phase.IsAtRest()) ? cause : _ending;
        MissionsEnded += next == Phase.Ground && !Phase.IsAtRest() ? 1 : 0;
        (Phase, _entered) = (next, _now);
        Navigator.Enter(next, _now);
    }

    private OrderKind OrderForPhase() => Phase switch
    {
        Phase.Preflight => OrderKind.Preflight,
        Phase.Arm => OrderKind.Arm,

        // Disarming while the firmware still calls itself flying locks older releases.
        Phase.Settle => Math.Min(InPhase, _now - _lastFlying) > DisarmSeconds ? OrderKind.Disarm : OrderKind.MotorsOff,
        Phase.Stop => OrderKind.EmergencyStop,
        _ => Phase.IsAirborne() ? OrderKind.Fly : OrderKind.Rest,
    };
}
