using Ergofly.Crazyflie;
using Ergofly.Planning;

namespace Ergofly.Flight;

/// <summary>Turns wanted velocities into safe setpoints, and lands. It needs no planner, so the backup pilot has one of its own.</summary>
internal sealed class Steering
{
    /// <summary>After a jump of the estimate, it is not steered by for this long: an estimator that was reset jumps back.</summary>
    public const double DistrustSeconds = 0.5;

    /// <summary>With an older pose than this, position feedback would do more harm than good.</summary>
    private const double BlindAfterSeconds = 0.5;

    /// <summary>The Kalman filter's deviation while it gets regular fixes, and the one past which its position is of no use.</summary>
    private const float UsualDeviationMetres = 0.007f, UselessDeviationMetres = 0.25f;
    private const float LiftOffMetres = 0.04f;

    private readonly MotionPredictor _predictor = new();
    private readonly SafetyFilter _filter;
    private readonly Landing _landing = new();
    private Fence _searchFence;
    private Fence _openFence;
    private Telemetry _telemetry;
    private double _now;
    private float _trustedHeight;

    public Steering(FlightSettings settings, int obstacleCapacity)
    {
        _filter = new SafetyFilter(flat: settings.Workspace.Dims < 3, obstacleCapacity);
        Retune(settings);
    }

    /// <summary>Where the drone will be when the next setpoint reaches it.</summary>
    public MotionState State { get; private set; }

    /// <summary>Where it stood before take-off.</summary>
    public Vector3 Origin { get; private set; }

    public bool HasLiftedOff { get; private set; }

    /// <summary>There is no position worth steering by.</summary>
    public bool IsBlind { get; private set; }

    public float VelocityError => _predictor.VelocityError;

    public float Correction { get; private set; }

    /// <summary>Over its landing spot, and on the way down.</summary>
    public bool IsDescending => _landing.IsDescending;

    public bool HasTouchedDown => _landing.HasTouchedDown;

    /// <summary>Where braking now would end.</summary>
    public Vector3 StoppingPoint => State.Position + (State.Velocity * 0.3f);

    /// <summary>The same, by the gentler braking that the safety filter counts on.</summary>
    public Vector3 SafeStoppingPoint => _filter.StoppingPoint(State);

    public static bool IsUncertain(in Telemetry telemetry) => telemetry.PositionDeviation > UselessDeviationMetres;

    public void Retune(FlightSettings settings)
    {
        var bounds = settings.Bounds;
        var flat = bounds.Dims < 3;
        _openFence =
            new Fence(bounds.Min with { Z = float.NegativeInfinity }, flat ? bounds.Max with { Z = float.PositiveInfinity } : bounds.Max);
        _searchFence = flat ? _openFence : new Fence(bounds.Min, bounds.Max);
        _filter.Retune(settings.Limits, settings.Clearance);
        _landing.Bounds = bounds.Shrunk(0.02f);
        _landing.Clearance = settings.Clearance;
    }

    public void Observe(double now, in Telemetry telemetry, bool airborne)
    {
        _now = now;
        _telemetry = telemetry;
        Correction = 0;
        if (!airborne)
        {
            Origin = telemetry.Position;
            HasLiftedOff = false;
        }
        else if (telemetry.Position.Z - Origin.Z > LiftOffMetres)
        {
            HasLiftedOff = true;
        }

        IsBlind = now - telemetry.PoseTime > BlindAfterSeconds || now - telemetry.JumpTime < DistrustSeconds || IsUncertain(telemetry);
        if (!IsBlind)
        {
            _trustedHeight = telemetry.Position.Z;
        }

        State = _predictor.Predict(now, telemetry, HasLiftedOff);
    }

    /// <param name="searching">The workspace's floor applies too.</param>
    public Vector3 Fly(Vector3 wanted, Surroundings around, bool searching)
    {
        if (IsBlind)
        {
            return Sent(Vector3.Zero);
        }

        var doubt = float.MaxNumber(_telemetry.PositionDeviation - UsualDeviationMetres, 0);
        var setpoint = _filter.Apply(wanted, State, around, searching ? _searchFence : _openFence, doubt);
        Correction = _filter.Correction;

        // Tilting while the legs still touch would drag the drone along the floor.
        return Sent(HasLiftedOff ? setpoint : new Vector3(0, 0, setpoint.Z));
    }

    public void BeginLanding() => _landing.Begin(_now, StoppingPoint with { Z = State.Position.Z }, Origin.Z);

    /// <param name="seconds">Since the last call.</param>
    public Vector3 Land(double seconds, Surroundings around, LandingStyle style)
    {
        if (IsBlind)
        {
            return Sent(_landing.StepBlind(seconds, _trustedHeight));
        }

        // Asking for the velocity that the drone already has keeps it level.
        var setpoint = style == LandingStyle.PickSpot
            ? Fly(_landing.Step(_now, State, around.All), _landing.IsForced ? around.WithoutObstacles() : around, searching: false)
            : Sent((style == LandingStyle.Coast ? _telemetry.Velocity : Vector3.Zero) with { Z = -_landing.DescentAt(State.Position.Z) });
        _landing.FeelForFloor(seconds, setpoint, _telemetry.Position, _telemetry.Velocity);
        return setpoint;
    }

    /// <summary>Notes a setpoint as sent, so that predictions allow for it.</summary>
    public Vector3 Sent(Vector3 setpoint)
    {
        var sent = setpoint.IsFinite() ? setpoint : Vector3.Zero;
        _predictor.NoteSetpoint(_now, sent);
        return sent;
    }
}

internal enum LandingStyle
{
    /// <summary>Fly to a spot that is clear of obstacles.</summary>
    PickSpot,

    /// <summary>Stop and sink: the position cannot be trusted to say where the obstacles are.</summary>
    InPlace,

    /// <summary>Sink without even braking: the drone's idea of its heading is wrong, so every correction goes the wrong way.</summary>
    Coast,
}
