using System.Text.Json;

namespace Ergofly.Planning.Tests;

/// <summary>One case of golden.json. It uses no test framework, so that Ergofly.Golden can run it as a native program too.</summary>
internal static class GoldenCase
{
    /// <summary>Errors are shares of the largest expected value.</summary>
    public static IEnumerable<(string Name, double Error, double Tolerance)> Check(JsonElement golden, VectorWidth width)
    {
        var basis = new Basis(
            new Workspace(golden.GetProperty("dims").GetInt32(), Vector3.Zero, Vector3.One), golden.GetProperty("modes").GetInt32());
        var target = new Target(basis, Peaks(golden.GetProperty("gaussians")));
        yield return Compare(golden, "target", target.Coefficients.ToArray(), 1e-6);

        var points = golden.GetProperty("paths");
        var paths = new PathSet(basis.Workspace, points.GetArrayLength(), points[0].GetArrayLength(), 1, width);
        for (var i = 0; i < paths.Count * paths.Points; i++)
        {
            paths.SetPoint(i / paths.Points, i % paths.Points, Point(points[i / paths.Points][i % paths.Points]));
        }

        var flown = new Coverage(basis);
        golden.GetProperty("flown").EnumerateArray().ToList().ForEach(point => flown.Add(Point(point), 1));
        var ergodic = new ErgodicCost(target, paths);
        ergodic.Aim(target.Coefficients, flown.Coefficients, golden.GetProperty("past_share").GetDouble());
        paths.Evaluate(ergodic);
        yield return Compare(golden, "metric", [.. paths.Costs], 2e-6);
        yield return Compare(golden, "gradient", Flat(paths.Gradient), 5e-6);

        var (kernel, direction) = (new RbfKernel(paths.Positions), paths.Positions.CreateSibling());
        kernel.Direction(paths.Positions, paths.Gradient, golden.GetProperty("temperature").GetSingle(), direction);
        yield return Compare(golden, "bandwidth", [kernel.LastBandwidth], 1e-6);
        yield return Compare(golden, "stein_direction", Flat(direction), 5e-6);
    }

    private static (string, double, double) Compare(JsonElement golden, string name, double[] actual, double tolerance)
    {
        var expected = Flat(golden.GetProperty(name));
        var error = expected.Zip(actual, (a, b) => double.IsFinite(b) ? Math.Abs(a - b) : double.PositiveInfinity).Max();
        return (name, expected.Length == actual.Length ? error / expected.Max(Math.Abs) : double.PositiveInfinity, tolerance);
    }

    /// <summary>Particle by particle, then step by step.</summary>
    private static double[] Flat(ParticleSet set) =>
    [
        .. Enumerable.Range(0, set.Count * set.Steps * set.Channels)
            .Select(i => (double)set[i / set.Channels / set.Steps, i % set.Channels][i / set.Channels % set.Steps]),
    ];

    private static double[] Flat(JsonElement json) =>
        json.ValueKind == JsonValueKind.Array ? [.. json.EnumerateArray().SelectMany(Flat)] : [json.GetDouble()];

    private static Vector3 Point(JsonElement json) => new([.. Flat(json).Select(value => (float)value), 0, 0]);

    private static IEnumerable<ITargetPart> Peaks(JsonElement json) => json.ValueKind == JsonValueKind.Null
        ? []
        : json.GetProperty("weights").EnumerateArray().Select((weight, i) =>
            new GaussianPeak(Point(json.GetProperty("means")[i]), Point(json.GetProperty("sigmas")[i]), weight.GetDouble()));
}
