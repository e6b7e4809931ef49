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
            foreach (var (index, width) in Enumerable.Range(0, Golden.Length)
                .SelectMany(index => Samples.Widths.Select(width => (index, width))))
            {
                data.Add(index, width);
            }

            return data;
        }
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void MetricGradientAndSteinDirectionMatch(int index, VectorWidth width) =>
        Assert.All(GoldenCase.Check(Golden[index], width), check => Assert.InRange(check.Error, 0, check.Tolerance));
}
