namespace Ergofly.Planning.Tests;

internal static class Samples
{
    public static readonly VectorWidth[] Widths = [VectorWidth.Bits128, VectorWidth.Bits256, VectorWidth.Bits512];

    /// <summary>Off the origin and not square, so that a slip between metres and the unit box shows.</summary>
    public static Workspace Room(int dims) => new(dims, new(-1, 0.5f, 0.4f), new(2, 2.5f, 1.6f));

    /// <summary>Random walks that start inside the workspace and may leave it.</summary>
    public static PathSet Walks(Workspace workspace, int count, int points, int seed, VectorWidth width = VectorWidth.Native)
    {
        var random = new Random(seed);
        var paths = new PathSet(workspace, count, points, 0.1f, width);
        for (var i = 0; i < count; i++)
        {
            var point = random.NextPoint(workspace);
            for (var t = 0; t < points; t++, point += random.NextGaussian3() * 0.2f)
            {
                paths.SetPoint(i, t, point);
            }
        }

        return paths;
    }

    public static void Randomize(ParticleSet set, int seed, float deviation)
    {
        var random = new Random(seed);
        foreach (var (i, t, channel) in Indices(set))
        {
            set[i, channel][t] = random.NextGaussian() * deviation;
        }
    }

    public static IEnumerable<(int Particle, int Step, int Channel)> Indices(ParticleSet set) =>
        from i in Enumerable.Range(0, set.Count)
        from t in Enumerable.Range(0, set.Steps)
        from channel in Enumerable.Range(0, set.Channels)
        select (i, t, channel);

    /// <summary>In the order particle, step, channel.</summary>
    public static double[] Flat(ParticleSet set) => [.. Indices(set).Select(at => set[at.Particle, at.Channel][at.Step])];

    /// <summary>Central differences of each particle's cost.</summary>
    public static double[] NumericGradient(ParticleSet variables, PathSet paths, Action evaluate, float step) =>
        [.. Indices(variables).Select(at =>
    {
        var held = variables[at.Particle, at.Channel][at.Step];
        double CostAt(float value)
        {
            variables[at.Particle, at.Channel][at.Step] = value;
            evaluate();
            variables[at.Particle, at.Channel][at.Step] = held;
            return paths.Costs[at.Particle];
        }

        return (CostAt(held + step) - CostAt(held - step)) / (2 * step);
    })];

    /// <summary>The largest difference, as a share of the largest expected value, which must not be zero.</summary>
    public static void AssertClose(double[] expected, double[] actual, double tolerance)
    {
        Assert.Equal(expected.Length, actual.Length);
        Assert.All(actual, value => Assert.True(double.IsFinite(value)));
        Assert.InRange(expected.Zip(actual, (a, b) => Math.Abs(a - b)).Max() / expected.Max(Math.Abs), 0, tolerance);
    }
}
