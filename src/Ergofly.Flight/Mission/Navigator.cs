using Ergofly.Crazyflie;
using Ergofly.Planning;

namespace Ergofly.Flight;

/// <summary>Works out each airborne phase's velocity, and passes it through the safety filter. <see cref="Pilot"/> chooses the phase.</summary>
internal sealed class Navigator
{
    private const float ClimbSpeed = 0.5f, HoldSpeed = 0.5f, LiftOffMetres = 0.04f;

    /// <summary>What the Kalman filter reports for its position while it gets regular fixes.</summary>
    private const float UsualDeviationMetres = 0.007f;

    /// <summary>With an older pose than this, position feedback would do more harm than good.</summary>
    private const double BlindAfterSeconds = 0.5;

    private readonly FlightSettings _settings;
    private readonly MotionPredictor _predictor = new();
    private readonly SafetyFilter _filter;
    private readonly Landing _landing;
    private readonly ItineraryFollower? _follower;
    private readonly Fence _searchFence;
    private readonly Fence _openFence;
    private Vector3 _origin;
    private Vector3 _entry;
    private Vector3 _holdPoint;
    private bool _liftedOff;

    public Navigator(FlightSettings settings, int obstacleCapacity, int seed)
    {
        _settings = settings;
        var bounds = settings.Bounds;
        var flat = bounds.Dims < 3;
        _openFence = new Fence(bounds.Min with { Z = float.NegativeInfinity }, flat ? bounds.Max with { Z = float.PositiveInfinity } : bounds.Max);
        _searchFence = flat ? _openFence : new Fence(bounds.Min, bounds.Max);
        _filter = new SafetyFilter(settings.Limits, settings.Clearance, flat, obstacleCapacity);
        _landing = new Landing(bounds.Shrunk(0.02f), settings.Clearance);
        _follower = settings.Itinerary is { } itinerary ? new ItineraryFollower(itinerary, settings.Limits) : null;
        Search = new Search(settings, obstacleCapacity, seed);
    }

    public Search Search { get; }

    public MotionState State { get; private set; }

    public int Iterations { get; private set; }

    public float Correction { get; private set; }

    public bool HasReachedEntry => MathF.Abs(State.Position.Z - _entry.Z) < 0.04f && Vector3.Distance(State.Position, _entry) < 0.15f;

    /// <summary>What to do when nothing stands in the way of the mission.</summary>
    public Phase WorkPhase => _follower?.IsOnPlan == false ? Phase.Transit : Phase.Search;

    public bool IsFinished => _follower?.IsFinished ?? Search.IsOver;

    public bool IsBlocked => _follower?.IsBlocked == true;

    public bool IsOnBestPlan => _follower?.IsOnBestPlan == true;

    public bool HasSolverFailed => _follower is null && !Search.Planner.HasPlan;

    public bool HasTouchedDown => _landing.HasTouchedDown;

    /// <summary>Generous time for the climb.</summary>
    public double TakeoffSeconds => 8 + (2 * Vector3.Distance(_entry, _origin) / MathF.Min(ClimbSpeed, _settings.Limits.Speed));

    public void Observe(double now, in Telemetry telemetry, Phase phase)
    {
        _liftedOff = phase.IsAirborne() && (_liftedOff || telemetry.Position.Z - _origin.Z > LiftOffMetres);
        (State, Iterations, Correction) = (_predictor.Predict(now, telemetry, _liftedOff), 0, 0);
    }

    public void Enter(Phase phase, double now)
    {
        // Where braking will end, so that the drone does not have to come back.
        var stop = State.Position + (State.Velocity * 0.3f);
        switch (phase)
        {
            case Phase.Takeoff:
                (_origin, _entry) = (State.Position, _settings.EntryAbove(State.Position.AsVector2()));
                _follower?.Restart();
                break;
            case Phase.Hold:
                _holdPoint = stop;
                break;
            case Phase.Land:
                _landing.Begin(now, stop with { Z = State.Position.Z }, _origin.Z);
                break;
        }
    }

    /// <param name="seconds">Since the last tick.</param>
    /// <returns>The velocity setpoint.</returns>
    public Vector3 Fly(Phase phase, double now, double seconds, in Telemetry telemetry, ReadOnlySpan<Obstacle> obstacles, ISolverBudget? budget)
    {
        Vector3 setpoint;
        if (now - telemetry.PoseTime > BlindAfterSeconds)
        {
            setpoint = phase == Phase.Land ? _landing.StepBlind(seconds, telemetry.Position.Z) : Vector3.Zero;
        }
        else
        {
            var wanted = Wanted(phase, now, seconds, telemetry, obstacles, budget);
            var forced = phase == Phase.Land && _landing.IsForced;
            var doubt = float.MaxNumber(telemetry.PositionDeviation - UsualDeviationMetres, 0);
            setpoint = _filter.Apply(wanted, State, forced ? [] : obstacles, phase is Phase.Search or Phase.Transit ? _searchFence : _openFence, doubt);
            Correction = _filter.Correction;

            // Tilting while the legs still touch would drag the drone along the floor.
            setpoint = _liftedOff ? setpoint : new Vector3(0, 0, setpoint.Z);
            if (phase == Phase.Land)
            {
                _landing.FeelForFloor(seconds, setpoint, telemetry.Position, telemetry.Velocity);
            }
        }

        setpoint = setpoint.IsFinite() ? setpoint : Vector3.Zero;
        _predictor.NoteSetpoint(now, setpoint);
        return setpoint;
    }

    private Vector3 Wanted(Phase phase, double now, double seconds, in Telemetry telemetry, ReadOnlySpan<Obstacle> obstacles, ISolverBudget? budget)
    {
        switch (phase)
        {
            case Phase.Takeoff:
                // The candidates improve during the climb, so that the search starts on a good plan.
                Iterations = _follower is null ? Search.Plan(0, new MotionState(_entry, default, default), obstacles, budget) : 0;
                return Tracker.Approach(_entry, State, ClimbSpeed);
            case Phase.Search or Phase.Transit when _follower is not null:
                Search.Credit(telemetry.Position, phase == Phase.Search ? seconds : 0);
                return _follower.Step(seconds, State);
            case Phase.Search:
                Search.Credit(telemetry.Position, seconds);
                Iterations = Search.Plan(seconds, Tracker.PlanStart(State), obstacles, budget);
                return Tracker.Follow(Search.Planner, State, HoldSpeed);
            case Phase.Land:
                return _landing.Step(now, State, obstacles);
            default:
                return Tracker.Approach(_holdPoint, State, HoldSpeed);
        }
    }
}
