namespace Ergofly.Planning.Tests;

public class RecedingPlannerTests
{
    private static readonly Workspace Room = Workspace.Flat(new(0), new(3), 1);
    private static readonly Target Peak = new(new Basis(Room, 8), new GaussianPeak(new(2.4f, 1.5f, 1), new(0.2f)));
    private static readonly Vector3 Start = new(0.8f, 1.5f, 1);

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void TheModelKeepsItsLimitsAndItsAdjointMatchesFiniteDifferences(int dims)
    {
        var paths = new PathSet(Samples.Room(dims), 3, 18, 0.1f);
        var model = new VelocityFollower(paths, new(1.5f, 4), 0.2f) { StartPosition = new(0.5f, 1.5f, 1), StartVelocity = new(0.5f, 0, 0) };

        // The gradient jumps where the acceleration limit sets in. These controls lie on both sides of that, and none right on it.
        Samples.Randomize(model.Controls, 8, 0.7f);
        model.Constrain();
        var cost = new ErgodicCost(new Target(new Basis(paths.Workspace, 4)), paths);
        void Evaluate()
        {
            model.RollOut(paths);
            paths.Evaluate(cost);
        }

        var numeric = Samples.NumericGradient(model.Controls, paths, Evaluate, 2e-3f);
        Evaluate();
        var gradient = model.Controls.CreateSibling();
        model.Backpropagate(paths, gradient);
        Samples.AssertClose(numeric, Samples.Flat(gradient), 1e-2);
        var steps = Samples.Indices(model.Controls)
            .Select(at => (From: model.Velocity(at.Particle, at.Step), To: model.Velocity(at.Particle, at.Step + 1)));
        Assert.InRange(steps.Max(step => step.To.Length()), 0.5, 1.5001);
        Assert.Equal(0.4, steps.Max(step => Vector3.Distance(step.From, step.To)), 1e-4);
    }

    [Fact]
    public void ThePlanGoesRoundAnObstacleToThePeak()
    {
        Obstacle[] pillar = [Obstacle.Cylinder(new(1.6f, 1.5f), 0.2f)];
        var planner = Solve(pillar, Start, rounds: 300);
        var points = Enumerable.Range(0, planner.Paths.Points).Select(t => planner.Paths.Point(planner.Best, t)).ToList();
        Assert.InRange(Vector3.Distance(points[^1], new(2.4f, 1.5f, 1)), 0, 0.4);
        Assert.All(points.Zip(points.Skip(1)), segment => Assert.True(Obstacle.IsClear(pillar, segment.First, segment.Second, 0.15f)));
    }

    [Fact]
    public void ANonFiniteInputCostsOneRoundOnly()
    {
        var planner = Solve([], Vector3.NaN, rounds: 3);
        Assert.False(planner.HasPlan);
        Assert.Equal(Vector3.Zero, planner.VelocityAt(0.2f));
        Enumerable.Range(0, 50).ToList().ForEach(_ => Round(planner, new Coverage(Peak.Basis), [], Start));
        Assert.True(planner.HasPlan);
        Assert.InRange(planner.VelocityAt(0.5f).X, 0.5, 1);
    }

    [Fact]
    public void ForgettingFadesOldVisits()
    {
        var coverage = new Coverage(Peak.Basis, forgetSeconds: 5);
        var here = new double[Peak.Basis.Count];
        Peak.Basis.AddPoint(Start, 1, here);
        for (var tick = 0; tick < 20_000; tick++)
        {
            coverage.Add(tick < 15_000 ? Room.Max : Start, 0.01);
        }

        Assert.Equal(5, coverage.Seconds, 0.01);
        Assert.InRange(Peak.Basis.Metric(coverage.Coefficients, here), 0, 1e-6);
    }

    private static RecedingPlanner Solve(Obstacle[] obstacles, Vector3 start, int rounds)
    {
        var planner = new RecedingPlanner(Peak, new Vehicle(new(1, 3), 0.15f, Room), new PlannerSettings { Horizon = 30 }, 1, seed: 1);
        Enumerable.Range(0, rounds).ToList().ForEach(_ => Round(planner, new Coverage(Peak.Basis), obstacles, start));
        return planner;
    }

    private static void Round(RecedingPlanner planner, Coverage flown, Obstacle[] obstacles, Vector3 start)
    {
        planner.Update(0, start, default, flown, obstacles, 60);
        planner.Improve();
        planner.Choose();
    }
}
