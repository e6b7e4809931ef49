namespace Ergofly.Planning;

/// <summary>
/// Keeps a few coarse plans for the whole rest of a mission, and improves them by SVGD while it is flown. A short horizon keeps
/// crossing empty space, because it cannot know that it will be back; these plans share the time out once. They are used as a
/// guide by <see cref="RecedingPlanner"/>. Nothing here allocates.
/// </summary>
public sealed class MissionPlanner
{
    /// <summary>On each plan.</summary>
    internal const int Points = 384;

    /// <summary>
    /// A step covers at most this share of the shortest wavelength, so that the points tell the truth about the path between them.
    /// </summary>
    private const float StrideShareOfWavelength = 1 / 3f;
    private const float ShortestStepSeconds = 0.16f;

    /// <summary>Of the vehicle's limits. The rest is for keeping to the plan: a bolder plan scores better and is flown worse.</summary>
    private const float SpeedShare = 0.82f, AccelerationShare = 0.58f;
    private const float Padding = 0.02f;
    private const float Stiffness = 0.11f, ObstacleStiffness = 5, Smoothness = 0.006f, FirstPassWeight = 0.03f;

    /// <summary>Several vehicles have time to spare, and are there to finish sooner.</summary>
    private const float SharedFirstPassWeight = 1;

    /// <summary>Step sizes as shares of a stride: a fresh plan takes large steps, which shrink as it settles.</summary>
    private const float FreshRate = 0.2f, SettledRate = 0.008f, SettlingIterations = 800;

    /// <summary>Iterations that a fresh plan gets before it may be replaced.</summary>
    private const int Probation = 1200;

    /// <summary>Another plan takes over only if it costs less than this share of the chosen one.</summary>
    private const float Hysteresis = 0.85f;

    /// <summary>The metric of the plan's own stretch, above which its weight is turned down.</summary>
    private const float LargeDebt = 0.05f;

    /// <summary>Further ahead than this, a moving obstacle could be anywhere.</summary>
    private const float ForesightSeconds = 1.5f;

    /// <summary>The vehicle may be this far from the plan, at full speed, before the plan is moved to it.</summary>
    private const float SlackSeconds = 0.2f;

    /// <summary>How much <see cref="Reliability"/> is lost at that distance, and how fast.</summary>
    private const float DoubtAtOneSlack = 0.6f, ReliabilitySeconds = 2;

    private readonly Basis _basis;
    private readonly double[] _target;
    private readonly double[] _wanted;
    private readonly ErgodicCost _final;
    private readonly ErgodicCost _firstPass;
    private readonly ObstacleCost _obstacles;
    private readonly MotionCost _speed;
    private readonly MotionCost _acceleration;
    private readonly SmoothnessCost _smoothness = new(0);
    private readonly SteinSolver _solver;
    private readonly TourDrawer _drawer;
    private readonly int[] _ages;
    private readonly float _step;
    private Vehicle _vehicle;
    private PlannerSettings _settings;
    private Roadmap _roadmap;
    private Vector3 _first;
    private Vector3 _second;
    private double _intoStep;
    private int _replacements;
    private (float FirstPass, float All) _seconds;

    /// <param name="missionSeconds">A short mission gets finer steps.</param>
    /// <param name="obstacleCapacity">The most obstacles that <see cref="Update"/> will be given.</param>
    public MissionPlanner(
        Target target, Vehicle vehicle, Roadmap roadmap, PlannerSettings settings, double missionSeconds, int obstacleCapacity, int seed)
    {
        (_basis, _target, _wanted, _roadmap, _settings) =
            (target.Basis, target.Coefficients.ToArray(), new double[target.Basis.Count], roadmap, settings);
        var workspace = _basis.Workspace;
        var wavelength = 2 * MathF.Sqrt(workspace.Size.X * workspace.Size.Y) / Math.Max(_basis.Modes - 1, 1);
        _step = (float)Math.Max(
            Math.Min(StrideShareOfWavelength * wavelength / vehicle.Limits.Speed, missionSeconds / (Points - 2)), ShortestStepSeconds);
        Paths = new PathSet(workspace, settings.MissionParticles, Points, _step, settings.Width);
        (_final, _firstPass, _obstacles) =
            (new ErgodicCost(target, Paths), new ErgodicCost(target, Paths), new ObstacleCost(Paths, obstacleCapacity));
        _obstacles.ForesightSeconds = ForesightSeconds;
        (_speed, _acceleration) = (MotionCost.Speed(Paths, 1), MotionCost.Acceleration(Paths, 1));
        IPathCost[] costs = [_final, _firstPass, _obstacles, _speed, _acceleration, _smoothness];
        var stein = new SteinSettings { Memory = 0.99f, Temperature = 1e5f };
        _solver = new SteinSolver(Paths, null, costs, new RbfKernel(Paths.Positions, Bandwidth.Median(0.25f)), stein);
        (_drawer, _ages) = (new TourDrawer(_basis, new Random(seed)), new int[Paths.Count]);
        Retune(vehicle, roadmap, settings);
        Reset();
    }

    public PathSet Paths { get; }

    public int Best { get; private set; }

    /// <summary>The points of each plan that lie within the mission.</summary>
    internal int PlannedPoints => _final.LivePoints;

    /// <summary>False if the last round gave no finite answer.</summary>
    public bool HasPlan { get; private set; }

    /// <summary>From 1 while the vehicle has kept to the plan, to 0 while something keeps pushing it off.</summary>
    public float Reliability { get; private set; } = 1;

    /// <summary>The longest stretch that is planned. A longer mission is planned in a window that moves along.</summary>
    public double WindowSeconds => (Points - 2) * (double)_step;

    private float Stride => SpeedShare * _vehicle.Limits.Speed * _step;

    /// <summary>
    /// Takes up new limits and obstacles. The chosen plan is bent to suit; the others make way for new ones that know the new routes.
    /// </summary>
    public void Retune(Vehicle vehicle, Roadmap roadmap, PlannerSettings settings)
    {
        _replacements = ReferenceEquals(roadmap, _roadmap) ? _replacements : Paths.Count - 1;
        (_vehicle, _roadmap, _settings) = (vehicle, roadmap, settings);
        (_speed.Limit, _acceleration.Limit) = (Stride, AccelerationShare * vehicle.Limits.Acceleration * _step * _step);

        // Costs are of the size of the metric, and lengths count in strides.
        var weight = Stiffness / (Stride * Stride) / 100;
        (_speed.Weight, _acceleration.Weight, _smoothness.Weight) = (4 * weight, weight, Smoothness * weight);
        (_obstacles.Clearance, _obstacles.Weight) = (vehicle.Clearance + Padding, ObstacleStiffness * weight * settings.ObstacleWeight);
    }

    /// <summary>Aims at another target, given by its coefficients in the same basis.</summary>
    public void SetTarget(ReadOnlySpan<double> coefficients)
    {
        // A target that only drifts is followed by the gradient.
        const double LargeChange = 0.05;
        _replacements = _basis.Metric(coefficients, _target) > LargeChange ? Paths.Count : _replacements;
        coefficients.CopyTo(_target);
    }

    /// <summary>The work has been shared out anew. All plans but the chosen one are drawn again.</summary>
    public void Reconsider() => _replacements = Math.Max(_replacements, Paths.Count - 1);

    /// <summary>Draws every plan anew at the next <see cref="Update"/>.</summary>
    public void Reset() => (_replacements, _intoStep, HasPlan) = (Paths.Count, 0, false);

    /// <summary>Starts a round.</summary>
    /// <param name="searchedSeconds">Since the search began.</param>
    /// <param name="remainingSeconds">Until it ends.</param>
    /// <param name="company">Null for a vehicle that searches alone.</param>
    public void Update(
        double elapsedSeconds,
        Vector3 position,
        Vector3 velocity,
        Coverage flown,
        ReadOnlySpan<Obstacle> obstacles,
        double searchedSeconds,
        double remainingSeconds,
        Company? company = null)
    {
        for (_intoStep += Math.Min(elapsedSeconds, WindowSeconds); _intoStep >= _step; _intoStep -= _step)
        {
            _solver.ShiftOneStep();
        }

        Anchor(position, velocity, HasPlan ? (float)elapsedSeconds : 0);

        // Where visits are forgotten, planning much further ahead than they are remembered would put off what is due.
        var window = Math.Min(WindowSeconds, flown.ForgetSeconds);
        var ahead = (float)Math.Clamp(remainingSeconds, 2 * _step, Math.Max(window, 4 * _step));
        var untilFirstPass = (float)((_settings.FirstPass * Math.Min(searchedSeconds + remainingSeconds, window)) - searchedSeconds);
        var passing = _settings.FirstPass < 1 && untilFirstPass > _step;
        Aim(_final, flown, ahead, 1);
        Aim(_firstPass, company?.ByFirstPass ?? flown, MathF.Max(untilFirstPass, _step),
            !passing ? 0 : company is null ? FirstPassWeight : SharedFirstPassWeight);
        _seconds = (passing ? untilFirstPass : 0, ahead);
        _obstacles.Set(obstacles);
        Replace(position, flown, obstacles, passing ? (int)(untilFirstPass / _step) : 0, ahead, company?.Unplanned ?? 0);
        Evaluate();
    }

    /// <summary>One SVGD iteration.</summary>
    public void Improve()
    {
        for (var i = 0; i < Paths.Count; i++)
        {
            _ages[i] = Math.Min(_ages[i] + 1, 100 * Probation);
            _solver.RateScales[i] = SettledRate + (FreshRate * MathF.Exp(-_ages[i] / SettlingIterations));
        }

        _solver.Move(Stride * _settings.StepScale);
        Evaluate();
    }

    public void Choose()
    {
        var best = Best;
        for (var i = 0; i < Paths.Count; i++)
        {
            if (!float.IsFinite(Paths.Costs[i]))
            {
                Paths.Positions.Clear();
                Reset();
                return;
            }

            best = Paths.Costs[i] < MathF.Min(Paths.Costs[best], Hysteresis * Paths.Costs[Best]) ? i : best;
        }

        (Best, HasPlan) = (best, true);
    }

    /// <inheritdoc cref="RecedingPlanner.AddVisits"/>
    public double AddVisits(Span<double> sums, bool firstPassOnly)
    {
        var seconds = !HasPlan ? 0 : firstPassOnly ? _seconds.FirstPass : _seconds.All;
        (firstPassOnly ? _firstPass : _final).AddVisits(Paths, Best, seconds, sums);
        return seconds;
    }

    /// <summary>Where the chosen plan is some time from now.</summary>
    public Vector3 PositionAt(float seconds)
    {
        var steps = Math.Clamp((seconds + (float)_intoStep) / _step, 0, Points - 1.001f);
        return Vector3.Lerp(Paths.Point(Best, (int)steps), Paths.Point(Best, (int)steps + 1), steps - (int)steps);
    }

    /// <summary>
    /// Scores the next so many seconds as the continuation of what was flown. A large debt, from a long history or a target that
    /// cannot be reached, is scaled down so that it never overpowers the penalties.
    /// </summary>
    private void Aim(ErgodicCost cost, Coverage flown, float seconds, float weight)
    {
        var shares = cost.PointShares;
        var before = 0f;
        for (var t = 0; t < shares.Length; t++)
        {
            var until = Math.Clamp(((t + 0.5f) * _step) - (float)_intoStep, 0, seconds);
            (shares[t], before) = ((until - before) / seconds, until);
        }

        var share = seconds / (flown.Seconds + seconds);
        var debt = cost.Metrics[Best] / cost.ShareSquared;
        cost.Aim(_target, flown.Coefficients, 1 - share);
        cost.Weight = (float)(weight / (share * share) / double.MaxNumber(1, Math.Sqrt(debt / LargeDebt)));
        cost.LivePoints = Math.Min((int)((seconds + _intoStep) / _step) + 2, Points);
    }

    /// <summary>Draws the plans that are due: all after a reset, and otherwise the worst once it has had its chance.</summary>
    private void Replace(
        Vector3 position, Coverage flown, ReadOnlySpan<Obstacle> obstacles, int firstPassPoints, float ahead, int unplanned)
    {
        var worst = -1;
        for (var i = 0; i < Paths.Count; i++)
        {
            worst = i != Best && _ages[i] >= Probation && (worst < 0 || Paths.Costs[i] > Paths.Costs[worst]) ? i : worst;
        }

        if (_replacements == 0 && worst < 0)
        {
            return;
        }

        for (var k = 0; k < _wanted.Length; k++)
        {
            _wanted[k] = _target[k] + ((_target[k] - flown.Coefficients[k]) * flown.Seconds / (ahead * (1 + unplanned)));
        }

        var home = _roadmap.Nearest(position, obstacles);
        _drawer.Survey(_roadmap, _wanted);
        _drawer.KeepNearest(home, 1.0 / (1 + unplanned));
        for (var i = 0; i < Paths.Count; i++)
        {
            if (_replacements == Paths.Count || (_replacements > 0 ? i != Best : i == worst))
            {
                _drawer.Draw(Paths, i, position, home, Stride, firstPassPoints, _final.LivePoints);
                _solver.Restart(i);
                _ages[i] = 0;
            }
        }

        _replacements = 0;
    }

    /// <summary>
    /// The first two points straddle the present. While the vehicle is near the chosen plan they stay where it has them: a plan that
    /// gave way to every small lag would have its turns rounded off just before they are flown.
    /// </summary>
    private void Anchor(Vector3 position, Vector3 velocity, float flownSeconds)
    {
        var slacks = Vector3.Distance(position, PositionAt(0)) / (SlackSeconds * _vehicle.Limits.Speed);
        var astray = flownSeconds > 0 ? Math.Clamp(slacks - 1, 0, 1) : 1;
        Reliability = flownSeconds > 0 ? float.Lerp(
            Reliability, 1 - float.MinNumber(slacks * slacks * DoubtAtOneSlack, 1), MathF.Min(flownSeconds / ReliabilitySeconds, 1)) : 1;
        var first = position - (velocity * (float)_intoStep);
        (_first, _second) =
            (Vector3.Lerp(Paths.Point(Best, 0), first, astray), Vector3.Lerp(Paths.Point(Best, 1), first + (velocity * _step), astray));
    }

    private void Evaluate()
    {
        for (var axis = 0; axis < _basis.Workspace.Dims; axis++)
        {
            Projection.OntoRange(Paths.Positions, axis, _vehicle.Bounds.Min[axis], _vehicle.Bounds.Max[axis]);
        }

        for (var i = 0; i < Paths.Count; i++)
        {
            Paths.SetPoint(i, 0, _first);
            Paths.SetPoint(i, 1, _second);
        }

        _solver.Evaluate();
    }
}

/// <summary>Other vehicles on the same search. What is given as flown then includes all that they plan.</summary>
/// <param name="ByFirstPass">What has been flown, and what they plan up to the end of the first pass.</param>
/// <param name="Unplanned">How many have yet to plan. Work is left for them.</param>
public readonly record struct Company(Coverage ByFirstPass, int Unplanned);
