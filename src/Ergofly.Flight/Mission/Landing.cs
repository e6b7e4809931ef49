using Ergofly.Planning;

namespace Ergofly.Flight;

/// <summary>Flies to the nearest spot with a clear way down, descends, and tells when the floor has been met.</summary>
internal sealed class Landing
{
    private const float FastDescent = 0.5f, SlowDescent = 0.25f, SlowBelowMetres = 0.3f, TransitSpeed = 0.6f;

    /// <summary>More than the safety filter keeps, so that it has no cause to stop the descent.</summary>
    private const float SpareMetres = 0.06f;
    private const float OverSpotMetres = 0.05f;
    private const double ReviewSeconds = 0.25;

    /// <summary>After this long without getting lower, the drone comes down where it is: a battery does not wait.</summary>
    private const double PatienceSeconds = 15;

    private Vector3 _spot;
    private float _floor;
    private double _nextReview;
    private double _stalledSeconds;
    private double _blindDescent;
    private double _lastProgress;
    private float _lowest;

    public Workspace Bounds { get; set; }

    public float Clearance { get; set; }

    public bool IsDescending { get; private set; }

    /// <summary>No clear way down could be flown, so obstacles below no longer count.</summary>
    public bool IsForced { get; private set; }

    public bool HasTouchedDown { get; private set; }

    /// <param name="floor">The height at which the drone stood before take-off.</param>
    public void Begin(double now, Vector3 position, float floor)
    {
        _spot = position;
        _floor = floor;
        _lowest = position.Z;
        _nextReview = now;
        _lastProgress = now;
        _stalledSeconds = 0;
        _blindDescent = 0;
        IsDescending = false;
        IsForced = false;
        HasTouchedDown = false;
    }

    public Vector3 Step(double now, in MotionState state, ReadOnlySpan<Obstacle> obstacles)
    {
        var position = state.Position;
        _blindDescent = 0;
        WatchProgress(now, position);
        if (!IsForced && now >= _nextReview)
        {
            _nextReview = now + ReviewSeconds;
            ReviewSpot(position, obstacles);
        }

        var over = _spot with { Z = position.Z };
        if (Vector3.Distance(over, position) < OverSpotMetres)
        {
            IsDescending = true;
        }

        var descent = IsDescending ? DescentAt(position.Z) : 0;
        return Tracker.Approach(over, state, TransitSpeed) with { Z = -descent };
    }

    public float DescentAt(float height) => height - _floor > SlowBelowMetres && !IsForced ? FastDescent : SlowDescent;

    /// <summary>With no pose to go by: straight down, for long enough to be sure of the floor.</summary>
    public Vector3 StepBlind(double seconds, float lastHeight)
    {
        _blindDescent += FastDescent * seconds;
        if (_blindDescent > (1.3 * (lastHeight - MathF.Min(_floor, 0))) + 0.3)
        {
            HasTouchedDown = true;
        }

        return new Vector3(0, 0, -FastDescent);
    }

    /// <summary>
    /// The floor is felt rather than assumed: the drone is told to sink and does not. That also works where it is higher or lower
    /// than at the start, for which a longer stall is asked.
    /// </summary>
    public void FeelForFloor(double seconds, Vector3 setpoint, Vector3 position, Vector3 velocity)
    {
        var isStalled = setpoint.Z < -0.15f && velocity.Z > -0.08f;
        if (!isStalled)
        {
            _stalledSeconds = 0;
            return;
        }

        _stalledSeconds += seconds;
        var isAtStartHeight = MathF.Abs(position.Z - _floor) < 0.08f;
        if (_stalledSeconds > (isAtStartHeight ? 0.15 : 2))
        {
            HasTouchedDown = true;
        }
    }

    private void WatchProgress(double now, Vector3 position)
    {
        if (position.Z < _lowest - 0.05f)
        {
            _lowest = position.Z;
            _lastProgress = now;
        }

        if (!IsForced && now - _lastProgress > PatienceSeconds)
        {
            IsForced = true;
            _spot = position;
        }
    }

    private void ReviewSpot(Vector3 position, ReadOnlySpan<Obstacle> obstacles)
    {
        if (!IsUsable(_spot with { Z = position.Z }, position, obstacles, SpareMetres / 2) && FindSpot(position, obstacles) is { } spot)
        {
            _spot = spot;
            IsDescending = false;
        }
    }

    private Vector3? FindSpot(Vector3 position, ReadOnlySpan<Obstacle> obstacles)
    {
        const int Directions = 16;
        for (var radius = 0.05f; radius < Bounds.Size.Length(); radius *= 1.3f)
        {
            for (var i = 0; i < Directions; i++)
            {
                var (sin, cos) = float.SinCosPi(2f * i / Directions);
                var spot = Bounds.Clamp(position + new Vector3(radius * cos, radius * sin, 0)) with { Z = position.Z };
                if (IsUsable(spot, position, obstacles, SpareMetres))
                {
                    return spot;
                }
            }
        }

        return null;
    }

    private bool IsUsable(Vector3 spot, Vector3 position, ReadOnlySpan<Obstacle> obstacles, float spare) =>
        Vector2.Distance(Bounds.Clamp(spot).AsVector2(), spot.AsVector2()) < 1e-4f
        && Obstacle.IsClear(obstacles, spot, spot with { Z = _floor }, Clearance + spare)
        && Obstacle.IsClear(obstacles, position, spot, MathF.Min(Clearance, Obstacle.Nearest(obstacles, position)) - 0.01f);
}
