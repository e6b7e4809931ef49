using System.Text.Json;

namespace Ergofly.Planning.Tests;

/// <summary>Against values from an independent float64 implementation.</summary>
public class GoldenTests
{
    private static readonly JsonElement[] Golden = [.. Repository.Json("golden.json").GetProperty("cases").EnumerateArray()];

    public static TheoryData<int, VectorWidth> Cases
    {
        get
        {
            var data = new TheoryData<int, VectorWidth>();
            foreach (var (index, width) in Enumerable.Range(0, Golden.Length).SelectMany(index => Samples.Widths.Select(width => (index, width))))
            {
                data.Add(index, width);
            }

            return data;
        }
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void MetricGradientAndSteinDirectionMatch(int index, VectorWidth width)
    {
        var golden = Golden[index];
        var basis = new Basis(new Workspace(golden.GetProperty("dims").GetInt32(), Vector3.Zero, Vector3.One), golden.GetProperty("modes").GetInt32());
        var target = new Target(basis, Peaks(golden.GetProperty("gaussians")));
        Samples.AssertClose(Flat(golden.GetProperty("target")), target.Coefficients.ToArray(), 1e-6);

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
        Samples.AssertClose(Flat(golden.GetProperty("metric")), [.. paths.Costs], 2e-6);
        Samples.AssertClose(Flat(golden.GetProperty("gradient")), Samples.Flat(paths.Gradient), 5e-6);

        var (kernel, direction) = (new RbfKernel(paths.Positions), paths.Positions.CreateSibling());
        kernel.Direction(paths.Positions, paths.Gradient, golden.GetProperty("temperature").GetSingle(), direction);
        Samples.AssertClose(Flat(golden.GetProperty("bandwidth")), [kernel.LastBandwidth], 1e-6);
        Samples.AssertClose(Flat(golden.GetProperty("stein_direction")), Samples.Flat(direction), 5e-6);
    }

    private static double[] Flat(JsonElement json) =>
        json.ValueKind == JsonValueKind.Array ? [.. json.EnumerateArray().SelectMany(Flat)] : [json.GetDouble()];

    private static Vector3 Point(JsonElement json) => new([.. Flat(json).Select(value => (float)value), 0, 0]);

    private static IEnumerable<ITargetPart> Peaks(JsonElement json) => json.ValueKind == JsonValueKind.Null
        ? []
        : json.GetProperty("weights").EnumerateArray().Select((weight, i) =>
            new GaussianPeak(Point(json.GetProperty("means")[i]), Point(json.GetProperty("sigmas")[i]), weight.GetDouble()));
}
