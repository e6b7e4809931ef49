namespace Ergofly.Mapping.Tests;

/// <summary>The same regression, straight from its formulas, on a box from -1 to 1.</summary>
internal sealed class DenseReference(GaussianProcess model, MapKernel kernel, int dims)
{
    private readonly Sample[] _samples = model.Samples.ToArray();
    private readonly double[] _scales = Array.ConvertAll(model.Groups[0].Values, raw => Math.Log(1 + Math.Exp(raw)));
    private readonly double[] _own = model.Groups[1].Values;

    public (double Mean, double Deviation) Predict(Vector3 at)
    {
        var (count, noise) = (_samples.Length, _scales[1] + 1e-6);
        var cross = Array.ConvertAll(_samples, sample => Kernel(sample.Position, at));
        var rows = _samples.Select((a, i) =>
            _samples.Select((b, j) => Kernel(a.Position, b.Position) + (i == j ? noise : 0)).Append(cross[i]).ToArray()).ToArray();
        for (var pivot = 0; pivot < count; pivot++)
        {
            foreach (var row in rows.Where((_, i) => i != pivot))
            {
                var factor = row[pivot] / rows[pivot][pivot];
                for (var j = 0; j <= count; j++)
                {
                    row[j] -= factor * rows[pivot][j];
                }
            }
        }

        var weights = rows.Select((row, i) => row[count] / row[i]).ToArray();
        return (weights.Zip(_samples, (weight, sample) => weight * sample.Value)
            .Sum(), Math.Sqrt(_scales[0] + noise - weights.Zip(cross, (a, b) => a * b).Sum()));
    }

    private double Kernel(Vector3 a, Vector3 b)
    {
        var square = Enumerable.Range(0, dims).Sum(axis => Math.Pow((double)a[axis] - b[axis], 2));
        double Bell(double length) => Math.Exp(-square / (2 * length * length));
        var products = kernel == MapKernel.Rbf ? [] : Attention(a).Zip(Attention(b), (x, y) => x * y).ToArray();
        return _scales[0] * (kernel == MapKernel.Rbf
            ? Bell(1e-3 + Math.Log(1 + Math.Exp(_own[0])))
            : products.Sum() * products.Select((product, m) => product * Bell(0.01 + (0.49 * m / 9))).Sum());
    }

    private double[] Attention(Vector3 point)
    {
        var (values, next) = (Enumerable.Range(0, dims).Select(axis => (double)point[axis]).ToArray(), 0);
        for (var layer = 0; layer < 3; layer++)
        {
            var sums = Enumerable.Range(0, 10).Select(_ => _own[next++] + values.Sum(value => value * _own[next++])).ToArray();
            values = Array.ConvertAll(sums, sum => layer < 2 ? Math.Tanh(sum) : Math.Exp(sum) / sums.Sum(Math.Exp));
        }

        return Array.ConvertAll(values, value => value / Math.Sqrt(values.Sum(other => other * other)));
    }
}
