using Ergofly.Crazyflie;

namespace Ergofly.Flight;

/// <summary>Gathers and smooths what <see cref="Failsafes"/> looks at. It decides nothing.</summary>
internal sealed class HealthMonitor
{
    private const float VoltsSeconds = 1, JumpMemorySeconds = 10, TickSmoothing = 0.1f;

    private float _volts;
    private float _jumps;
    private double _lastJump;
    private double _tickDelay;

    public void Reset(in Telemetry telemetry)
    {
        _volts = telemetry.BatteryVolts;
        _jumps = 0;
        _lastJump = telemetry.JumpTime;
        _tickDelay = 0;
    }

    /// <param name="seconds">Since the last tick.</param>
    public void Smooth(double seconds, in Telemetry telemetry, FlightSettings settings)
    {
        _volts += (telemetry.BatteryVolts - _volts) * MathF.Min(1, (float)seconds / VoltsSeconds);
        _tickDelay += (seconds - settings.TickSeconds - _tickDelay) * TickSmoothing;
        _jumps *= MathF.Exp(-(float)seconds / JumpMemorySeconds);

        // One reset of the estimator is several jumps, away and back. They count once.
        if (telemetry.JumpTime - _lastJump > Steering.DistrustSeconds)
        {
            _jumps++;
            _lastJump = telemetry.JumpTime;
        }
    }

    public Health Assess(double now, Phase phase, in Telemetry telemetry, in FeedHealth feed, Navigator navigator, FlightSettings settings)
    {
        var steering = navigator.Steering;
        var isFresh = now - telemetry.StatusTime < 0.5;
        var beyond = telemetry.Position - settings.Workspace.Clamp(telemetry.Position);
        return new Health
        {
            PoseAgeSeconds = now - telemetry.PoseTime,
            IsPoseUntrusted = steering.IsBlind,
            RecentJumps = _jumps,
            IsWithoutFix = isFresh && (Steering.IsUncertain(telemetry)
                || (settings.Hardware.Positioning == Positioning.Lighthouse && telemetry.LighthouseStatus < 2)),
            LinkLoss = 1 - telemetry.LinkQuality,
            BatteryVolts = float.IsNaN(_volts) || !settings.Hardware.HasBattery ? null : _volts,
            OutsideMetres = steering.IsBlind ? 0 : (beyond with { Z = MathF.Max(beyond.Z, 0) }).Length(),
            VelocityError = steering.IsBlind ? 0 : steering.VelocityError,
            TakeoffDriftMetres = phase == Phase.Takeoff && !steering.IsBlind ? navigator.TakeoffDrift : 0,
            IsTumbled = telemetry.Has(SupervisorStatus.Tumbled),
            FeedAgeSeconds = now - feed.LastMessageTime,
            IsFeedOverflowing = now < feed.OverflowUntil,
            HasSolverFailed = phase == Phase.Search && navigator.HasSolverFailed,
            TickDelaySeconds = _tickDelay,
        };
    }
}
