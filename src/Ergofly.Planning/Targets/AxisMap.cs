namespace Ergofly.Planning;

/// <summary>Resampling, blurring and the cosine transform are each one matrix applied along every axis in turn.</summary>
internal static class AxisMap
{
    /// <param name="values">Last axis fastest.</param>
    /// <param name="shape">Its extent along <paramref name="axis"/> becomes <paramref name="length"/>.</param>
    /// <param name="matrix">From a new index and an old one.</param>
    public static double[] Apply(double[] values, int[] shape, int axis, int length, Func<int, int, double> matrix)
    {
        var old = shape[axis];
        var inner = shape[(axis + 1)..].Aggregate(1, (product, extent) => product * extent);
        var outer = values.Length / (old * inner);
        var result = new double[outer * length * inner];
        for (var pair = 0; pair < length * old; pair++)
        {
            var (to, from) = Math.DivRem(pair, old);
            var factor = matrix(to, from);
            for (var block = 0; block < outer && factor != 0; block++)
            {
                var source = values.AsSpan(((block * old) + from) * inner, inner);
                var sums = result.AsSpan(((block * length) + to) * inner, inner);
                for (var i = 0; i < source.Length; i++)
                {
                    sums[i] += factor * source[i];
                }
            }
        }

        shape[axis] = length;
        return result;
    }

    public static void Add(ReadOnlySpan<double> values, Span<double> sums)
    {
        for (var i = 0; i < values.Length; i++)
        {
            sums[i] += values[i];
        }
    }
}
