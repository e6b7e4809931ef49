using Ergofly.Planning;

namespace Ergofly.Flight;

/// <summary>The search itself: the time spent, the coverage so far, and the planner that extends it.</summary>
internal sealed class Search
{
    /// <summary>The plan leaves the tracker some acceleration to catch up with.</summary>
    private const float PlannedShareOfAcceleration = 0.9f;

    private readonly Coverage _coverage;
    private readonly double[] _target;
    private readonly double[] _scratch;
    private FlightSettings _settings;
    private double _fedAt;

    public Search(FlightSettings settings, int obstacleCapacity, int seed)
    {
        _settings = settings;
        _coverage = new Coverage(settings.Target.Basis, settings.ForgetSeconds);
        _target = settings.Target.Coefficients.ToArray();
        Planner = new RecedingPlanner(settings.Target, VehicleOf(settings), settings.Planner, obstacleCapacity, seed);
        _scratch = new double[_target.Length];
        Mission = settings.Roadmap is { } roadmap
            ? new MissionPlanner(settings.Target, VehicleOf(settings), roadmap, settings.Planner, settings.SearchSeconds, obstacleCapacity, seed + 1)
            : null;

        // One round now, so that whatever the runtime sets up on first use is not set up in flight.
        Steer(0, new MotionState(settings.Bounds.Min, default, default), settings.Obstacles.Span, null);
    }

    public RecedingPlanner Planner { get; }

    /// <summary>Null unless the strategy plans the whole mission.</summary>
    public MissionPlanner? Mission { get; }

    public int Iterations { get; private set; }

    public bool HasFailed => _settings.Planner.Strategy is Strategy.Mission or Strategy.Mpc && !(Planner.HasPlan && Mission?.HasPlan != false);

    public double Seconds { get; private set; }

    public bool IsOver => Seconds >= _settings.SearchSeconds - 1e-9;

    public double Metric => Seconds > 0 ? _settings.Target.Basis.Metric(_coverage.Coefficients, _target) : double.NaN;

    /// <param name="resume">Go on with a search that was cut short. One that is over always begins anew.</param>
    public void Begin(bool resume)
    {
        if (IsOver || !resume)
        {
            Seconds = 0;
            _coverage.Clear();
        }

        Planner.Reset();
        Mission?.Reset();
    }

    /// <summary>Whichever came last, a changed target in the config or one from the feed, is the one that is flown.</summary>
    public void Retune(FlightSettings next)
    {
        if (!next.Target.Coefficients.SequenceEqual(_settings.Target.Coefficients))
        {
            SetTarget(next.Target.Coefficients);
        }

        (_settings, _coverage.ForgetSeconds) = (next, next.ForgetSeconds);
        Planner.Retune(VehicleOf(next), next.Planner);
        Mission?.Retune(VehicleOf(next), next.Roadmap!, next.Planner);
    }

    public void Offer(FedTarget fed)
    {
        if (fed.Time != _fedAt)
        {
            _fedAt = fed.Time;
            SetTarget(fed.IsSet ? fed.Coefficients : _settings.Target.Coefficients);
        }
    }

    public void Save(SearchProgress progress)
    {
        (progress.SearchSeconds, progress.RememberedSeconds) = (Seconds, _coverage.Seconds);
        _coverage.Coefficients.CopyTo(progress.Coefficients);
    }

    public void Restore(SearchProgress progress)
    {
        Seconds = progress.SearchSeconds;
        _coverage.Restore(progress.Coefficients, progress.RememberedSeconds);
    }

    public void Credit(Vector3 position, double seconds)
    {
        Seconds += seconds;
        _coverage.Add(position, seconds);
    }

    /// <param name="elapsedSeconds">Zero while the search has not begun: all the time there is then goes into the plans.</param>
    /// <returns>The velocity to fly.</returns>
    public Vector3 Steer(double elapsedSeconds, in MotionState state, ReadOnlySpan<Obstacle> obstacles, ISolverBudget? budget)
    {
        const float SweepShareOfSpeed = 0.8f, LongestSweepSeconds = 120;
        var (speed, start) = (_settings.Limits.Speed, Tracker.PlanStart(state));
        switch (_settings.Planner.Strategy)
        {
            case Strategy.Smc:
                return Baselines.Spectral(_coverage, _target, start.Position, speed, _scratch);
            case Strategy.Lawnmower:
                var sweepSeconds = Math.Min(_settings.SearchSeconds, LongestSweepSeconds);
                var place = Baselines.Lawnmower(_settings.Bounds, SweepShareOfSpeed * speed * (float)sweepSeconds, (Seconds + 0.5) / (sweepSeconds + 0.5) % 1);
                return Tracker.Approach(place, state, speed);
            default:
                Plan(elapsedSeconds, start, obstacles, budget);
                return Planner.VelocityAt(Tracker.LookAhead(Planner.Guidance));
        }
    }

    /// <summary>The short plans come first, since they keep the drone clear. Each planner gets one iteration whatever the budget says.</summary>
    private void Plan(double elapsedSeconds, in MotionState start, ReadOnlySpan<Obstacle> obstacles, ISolverBudget? budget)
    {
        const int HeadStart = 5;
        var remaining = _settings.SearchSeconds - Seconds;
        Mission?.Update(elapsedSeconds, start.Position, start.Velocity, _coverage, obstacles, Seconds, remaining);
        Planner.Update(elapsedSeconds, start.Position, start.Velocity, _coverage, obstacles, remaining, Mission);
        for (Iterations = 0; MayGoOn(Iterations, _settings.IterationsPerTick, budget); Iterations++)
        {
            Planner.Improve();
        }

        Planner.Choose();
        for (var done = 0; Mission is not null && MayGoOn(done, _settings.MissionIterationsPerTick * (elapsedSeconds > 0 ? 1 : HeadStart), budget); done++)
        {
            Mission.Improve();
        }

        Mission?.Choose();
    }

    private static bool MayGoOn(int done, int most, ISolverBudget? budget) => done == 0 || (done < most && budget?.AllowsAnotherIteration() != false);

    private static Vehicle VehicleOf(FlightSettings settings)
    {
        var acceleration = MathF.Min(settings.Limits.Acceleration, ResponseModel.HighestAcceleration) * PlannedShareOfAcceleration;
        return new Vehicle(settings.Limits with { Acceleration = acceleration }, settings.Clearance, settings.Bounds);
    }

    private void SetTarget(ReadOnlySpan<double> coefficients)
    {
        coefficients.CopyTo(_target);
        Planner.SetTarget(coefficients);
        Mission?.SetTarget(coefficients);
    }
}
