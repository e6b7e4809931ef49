using Ergofly.Planning;

namespace Ergofly.Flight;

/// <summary>Says whether the solver may go on. In real time this is a deadline; in simulation there is none.</summary>
public interface ISolverBudget
{
    bool AllowsAnotherIteration();
}

/// <summary>The search itself: the time spent, the coverage so far, and the planner that extends it.</summary>
internal sealed class Search
{
    /// <summary>The plan leaves the tracker some acceleration to catch up with.</summary>
    private const float PlannedShareOfAcceleration = 0.9f;

    private readonly Coverage _coverage;
    private readonly double[] _target;
    private FlightSettings _settings;
    private double _fedAt;

    public Search(FlightSettings settings, int obstacleCapacity, int seed)
    {
        _settings = settings;
        _coverage = new Coverage(settings.Target.Basis, settings.ForgetSeconds);
        _target = settings.Target.Coefficients.ToArray();
        Planner = new RecedingPlanner(settings.Target, VehicleOf(settings), settings.Planner, obstacleCapacity, seed);

        // One round now, so that whatever the runtime sets up on first use is not set up in flight.
        Plan(0, new MotionState(settings.Bounds.Min, default, default), settings.Obstacles.Span, null);
    }

    public RecedingPlanner Planner { get; }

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

    /// <returns>The iterations done: at least one, whatever the budget says.</returns>
    public int Plan(double elapsedSeconds, in MotionState start, ReadOnlySpan<Obstacle> obstacles, ISolverBudget? budget)
    {
        Planner.Update(elapsedSeconds, start.Position, start.Velocity, _coverage, obstacles, _settings.SearchSeconds - Seconds);
        var iterations = 0;
        do
        {
            Planner.Improve();
        }
        while (++iterations < _settings.IterationsPerTick && budget?.AllowsAnotherIteration() != false);

        Planner.Choose();
        return iterations;
    }

    private static Vehicle VehicleOf(FlightSettings settings)
    {
        var acceleration = MathF.Min(settings.Limits.Acceleration, ResponseModel.HighestAcceleration) * PlannedShareOfAcceleration;
        return new Vehicle(settings.Limits with { Acceleration = acceleration }, settings.Clearance, settings.Bounds);
    }

    private void SetTarget(ReadOnlySpan<double> coefficients)
    {
        coefficients.CopyTo(_target);
        Planner.SetTarget(coefficients);
    }
}
