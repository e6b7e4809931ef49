using CsCheck;

namespace Ergofly.Planning.Tests;

public class CostTests
{
    private static readonly Dictionary<string, Func<PathSet, IPathCost>> Costs = new()
    {
        ["ergodic"] = paths =>
            new ErgodicCost(new Target(new Basis(paths.Workspace, 5), new GaussianPeak(new(0, 1, 1), new(0.4f))), paths) { Weight = 3 },
        ["smoothness"] = _ => new SmoothnessCost(0.7f),
        ["bounds"] = paths => new BoundsCost(paths.Workspace.Shrunk(0.3f), 2),
        ["speed"] = paths => MotionCost.Speed(paths, 2),
        ["acceleration"] = paths => MotionCost.Acceleration(paths, 30),
        ["sphere"] = paths => Avoid(paths, Obstacle.Sphere(new(0.5f, 1.5f, 0.8f), 0.7f)),
        ["cylinder"] = paths => Avoid(paths, Obstacle.Cylinder(new(0.5f, 1.5f), 0.6f)),
        ["box"] = paths => Avoid(paths, Obstacle.Box(new Vector3(1.5f, 2, -3), new Vector3(9, 9, 9)), 1.2f),
        ["moving"] = paths => Avoid(paths, Obstacle.Sphere(new(0, 1.5f, 0.8f), 0.7f) with { Velocity = new(0.4f, -0.1f, 0), Drift = 0.2f }),
    };

    public static TheoryData<string> Names => [.. Costs.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void GradientMatchesFiniteDifferences(string name)
    {
        foreach (var dims in new[] { 2, 3 })
        {
            var paths = Samples.Walks(Samples.Room(dims), 3, 19, seed: 5);
            var cost = Costs[name](paths);
            var numeric = Samples.NumericGradient(paths.Positions, paths, () => paths.Evaluate(cost), 1e-3f);
            paths.Evaluate(cost);
            Samples.AssertClose(numeric, Samples.Flat(paths.Gradient), 1e-2);
        }
    }

    [Fact]
    public void EveryWidthGivesTheSameStep() =>
        Gen.Select(Gen.Int[2, 3], Gen.Int[1, 11], Gen.Int[2, 50], Gen.Enum<KernelKind>(), Gen.Int[0, 9999]).ForAll(60, sample =>
        {
            var (dims, count, points, kind, seed) = sample;
            var results = Samples.Widths.Select(width =>
            {
                var paths = Samples.Walks(Samples.Room(dims), count, points, seed, width);
                paths.Evaluate([.. Costs.Values.Select(create => create(paths))]);
                var direction = paths.Positions.CreateSibling();
                new PlannerSettings { Kernel = kind }.CreateKernel(paths.Positions, 1)
                    .Direction(paths.Positions, paths.Gradient, 10, direction);
                return (Costs: paths.Costs.ToArray().Select(cost => (double)cost).ToArray(), Direction: Samples.Flat(direction));
            }).ToList();
            foreach (var other in results.Skip(1))
            {
                Samples.AssertClose(results[0].Costs, other.Costs, 1e-5);
                Samples.AssertClose(results[0].Direction, other.Direction, 1e-5);
            }
        });

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AThinObstacleBetweenTwoPointsIsSeen(bool box)
    {
        var paths = new PathSet(Workspace.Flat(new(0), new(4), 1), 1, 2, 1);
        paths.SetPoint(0, 0, new(0, 2, 1));
        paths.SetPoint(0, 1, new(4, 2, 1));
        var cost = Avoid(paths, box ? Obstacle.Box(new Vector2(1.2f, 2.05f), new(1.25f, 3)) : Obstacle.Cylinder(new(1.2f, 2.1f), 0.05f));
        paths.Evaluate(cost);
        Assert.Equal(0.15, cost.Depths[0], 0.002);
        Assert.True(paths.Gradient[0, 1][0] > paths.Gradient[0, 1][1] && paths.Gradient[0, 1][1] > 0,
            "both ends are pushed away, the nearer harder");
    }

    [Fact]
    public void SegmentDistanceIsTheLeastAlongTheSegment()
    {
        var point = Gen.Float[-2, 2].Array[3].Select(values => new Vector3(values));
        Obstacle[] shapes =
            [Obstacle.Sphere(new(0.2f), 0.5f), Obstacle.Cylinder(new(-0.3f), 0.2f), Obstacle.Box(new Vector3(-1, 0, 0), new(1, 0.1f, 2))];
        Gen.Select(point, point, Gen.OneOfConst(shapes)).ForAll(300, sample =>
        {
            var (from, to, shape) = sample;
            var sampled = Enumerable.Range(0, 2001).Min(i => shape.Distance(Vector3.Lerp(from, to, i / 2000f)));
            Assert.InRange(shape.Distance(from, to), sampled - 2e-3, sampled + 1e-5);
        });
    }

    [Fact]
    public void ManyObstaclesCostTheSumOfEach()
    {
        var random = new Random(4);
        float Draw(float size) => size * (random.NextSingle() - 0.5f);
        Obstacle[] crowd = [.. Enumerable.Range(0, 70)
            .Select(i => Obstacle.Sphere(new(Draw(8), Draw(8), 1), 0.3f) with { Velocity = i % 2 * new Vector3(Draw(2), Draw(2), 0) })];
        Assert.All(Samples.Widths, width =>
        {
            var paths = Samples.Walks(Samples.Room(3), 3, 37, 5, width);
            var each = crowd.Select(obstacle =>
            {
                paths.Evaluate(Avoid(paths, obstacle));
                return (double)paths.Costs.ToArray().Sum();
            }).ToList();
            var all = new ObstacleCost(paths, crowd.Length) { Clearance = 0.2f, Weight = 2 };
            all.Set(crowd);
            paths.Evaluate(all);
            Assert.InRange(each.Count(cost => cost > 0), 3, 60);
            Assert.Equal(each.Sum(), paths.Costs.ToArray().Sum(), 1e-4 * each.Sum());
        });
    }

    private static ObstacleCost Avoid(PathSet paths, Obstacle obstacle, float clearance = 0.2f)
    {
        var cost = new ObstacleCost(paths, 1) { Clearance = clearance, Weight = 2 };
        cost.Set([obstacle]);
        return cost;
    }
}
