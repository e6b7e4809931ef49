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

    private readonly FlightSettings _settings;
    private readonly Coverage _coverage;

    public Search(FlightSettings settings, int obstacleCapacity, int seed)
    {
        _settings = settings;
        _coverage = new Coverage(settings.Target.Basis, settings.ForgetSeconds);
        var acceleration = MathF.Min(settings.Limits.Acceleration, ResponseModel.HighestAcceleration) * PlannedShareOfAcceleration;
        var vehicle = new Vehicle(settings.Limits with { Acceleration = acceleration }, settings.Clearance, settings.Bounds);
        Planner = new RecedingPlanner(settings.Target, vehicle, settings.Planner, obstacleCapacity, seed);

        // One round now, so that whatever the runtime sets up on first use is not set up in flight.
        Plan(0, new MotionState(settings.Bounds.Min, default, default), settings.Obstacles.Span, null);
    }

    public RecedingPlanner Planner { get; }

    public double Seconds { get; private set; }

    public bool IsOver => Seconds >= _settings.SearchSeconds - 1e-9;

    public double Metric =>
        Seconds > 0 ? _settings.Target.Basis.Metric(_coverage.Coefficients, _settings.Target.Coefficients) : double.NaN;

    public void Restart()
    {
        Seconds = 0;
        _coverage.Clear();
        Planner.Reset();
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
}
