using Ergofly.Crazyflie;

namespace Ergofly.Flight;

/// <summary>
/// Runs on the link thread, and flies the drone when the control thread's orders stop coming. It first brakes, and if the stall
/// lasts it lands, clear of the fixed obstacles and the teammates. A landing once begun is finished, even if the control thread comes back.
/// </summary>
internal sealed class Watchdog(FlightSettings settings, Seat seat)
{
    /// <summary>The safety filter has tested each setpoint for being held a little longer than this.</summary>
    private const double BrakeAfterSeconds = 0.1;
    private const double LandAfterSeconds = 0.4;
    private const double StepSeconds = 0.01;

    /// <summary>Longer than the firmware goes on calling itself flying.</summary>
    private const double MotorsOffSeconds = 2.5;

    private readonly Steering _steering = new(settings, FlightSettings.MostObstacles + (2 * seat.Team.Size));
    private readonly ObstacleTracker _obstacles = new(movingCapacity: 0, seat);
    private FlightSettings _settings = settings;
    private double _lastStep;
    private double _touchdown;

    public Takeover State { get; private set; }

    /// <summary>The height at which the drone stood before take-off.</summary>
    public float Floor => _steering.Origin.Z;

    public void Retune(FlightSettings next)
    {
        _settings = next;
        _steering.Retune(next);
    }

    /// <returns>The order to obey: the control thread's, or one in its place.</returns>
    public DroneOrder Review(double now, in DroneOrder order, in Telemetry telemetry, in DroneOrder last)
    {
        var late = order.Kind == OrderKind.Fly ? now - order.Time : 0;
        State = order.Kind is OrderKind.Rest or OrderKind.Preflight ? Takeover.None : State;
        var overrules = (late > BrakeAfterSeconds || State != Takeover.None) && order.Kind == OrderKind.Fly;
        var seconds = now - _lastStep;
        if (seconds < StepSeconds)
        {
            return overrules ? last : order;
        }

        _lastStep = now;
        _steering.Observe(now, telemetry, airborne: order.Kind is OrderKind.Fly or OrderKind.LandOnBoard);
        if (!overrules)
        {
            _steering.Sent(order.Velocity);
            return order;
        }

        if (State == Takeover.None && late > LandAfterSeconds)
        {
            State = Takeover.Landing;
            _steering.BeginLanding();
        }

        (State, _touchdown) = State == Takeover.Landing && _steering.HasTouchedDown ? (Takeover.Landed, now) : (State, _touchdown);
        StandIn(now, telemetry);
        _obstacles.SetFixed(_settings.Obstacles.Span);
        var obstacles = _obstacles.Survey(now, _settings);
        return State switch
        {
            Takeover.None => order with { Time = now, Velocity = _steering.Fly(Vector3.Zero, obstacles, searching: false) },
            Takeover.Landing => order with { Time = now, Velocity = _steering.Land(seconds, obstacles, LandingStyle.PickSpot) },
            _ => order with { Time = now, Kind = now - _touchdown < MotorsOffSeconds ? OrderKind.MotorsOff : OrderKind.Rest },
        };
    }

    /// <summary>Tells the teammates where the drone is, since its own loop no longer does.</summary>
    private void StandIn(double now, in Telemetry telemetry)
    {
        var last = seat.Team.WhereIs(seat.Rank) with { Time = now, Phase = State == Takeover.Landed ? Phase.Settle : Phase.Land };
        var (position, velocity, _) = _steering.State;
        var fresh = new Whereabouts(now, now, last.Phase, last.Radius, position, velocity, _steering.SafeStoppingPoint, default, false);
        seat.Team.PostStandIn(seat.Rank, Announcer.IsTrusted(now, telemetry, _steering) ? fresh : last);
    }
}
