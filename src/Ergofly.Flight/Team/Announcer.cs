using Ergofly.Crazyflie;

namespace Ergofly.Flight;

/// <summary>Posts one drone's bulletin after each tick, and notices when its teammates are holding it up.</summary>
internal sealed class Announcer(Seat seat)
{
    /// <summary>
    /// A drone that has stayed within this distance for this long, beside another and against its plan, claims its right of way.
    /// </summary>
    private const float StuckMetres = 0.3f, BesideMetres = 0.45f;

    private const double StuckSeconds = 1.5, PushSeconds = 3;

    private Whereabouts _last = new() { PoseTime = double.NegativeInfinity };
    private (Vector3 Place, double Since) _anchor;
    private double _pushUntil;

    public static bool IsTrusted(double now, in Telemetry telemetry, Steering steering) =>
        !steering.IsBlind && now - telemetry.PoseTime < Airspace.SilentSeconds;

    /// <param name="clearance">To the nearest teammate.</param>
    public void Post(double now, Phase phase, in Telemetry telemetry, Navigator navigator, float radius, float clearance)
    {
        var (steering, search, bulletin) = (navigator.Steering, navigator.Search, seat.Team.Draft(seat.Rank));
        if (phase is not (Phase.Takeoff or Phase.Search) && !(phase == Phase.Hold && navigator.HasHeldBriefly))
        {
            search.Shared.WithdrawPlans();
        }

        // The last place that could be trusted stays on the board, and ages.
        if (seat.Team.Size > 1 && IsTrusted(now, telemetry, steering))
        {
            var (position, velocity, _) = steering.State;
            var intent = phase == Phase.Search ? search.Intent : default;
            var isHeldUp = phase == Phase.Search && clearance < BesideMetres && Vector3.Distance(position, _anchor.Place) < StuckMetres
                && search.WantsToLeave(position);
            _anchor = isHeldUp ? _anchor : (position, now);
            _pushUntil = now - _anchor.Since > StuckSeconds ? now + PushSeconds : _pushUntil;
            _last = new Whereabouts(
                now, now, phase, radius, position, velocity, steering.SafeStoppingPoint, intent, IsPushing: now < _pushUntil);
        }

        bulletin.Whereabouts = _last with { Time = now, Phase = phase };
        search.Shared.Describe(bulletin);
        seat.Team.Post(seat.Rank);
    }
}
