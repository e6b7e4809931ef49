using System.Numerics.Tensors;

namespace Ergofly.Mapping;

/// <summary>
/// Says how much each length scale counts at a point: two hidden layers with tanh, then a softmax, scaled to unit length. All
/// points pass through together, one row for each unit.
/// </summary>
internal sealed class AttentionNetwork
{
    public const int Width = 10, Units = Layers * Width;
    private const int Layers = 3;
    private const double LargestLogit = 50;

    private readonly int _dims;

    /// <summary>Weights start uniform within 1 / sqrt(inputs).</summary>
    public AttentionNetwork(int dims, Random random)
    {
        _dims = dims;
        var values = Enumerable.Range(0, Layers)
            .SelectMany(layer =>
                Enumerable.Range(0, Width * (Inputs(layer) + 1)).Select(_ => ((2 * random.NextDouble()) - 1) / Math.Sqrt(Inputs(layer))));
        Parameters = new Parameters([.. values], rate: 0.001);
    }

    public Parameters Parameters { get; }

    /// <summary>Room for every layer's output, at so many points.</summary>
    public static Matrix CreateUnits(int capacity) => new(Units, capacity);

    public static Span<double> Output(Matrix units, int index) => units[((Layers - 1) * Width) + index];

    public void Forward(PointSet points, Matrix units)
    {
        var (count, next) = (points.Count, 0);
        for (var unit = 0; unit < Units; unit++)
        {
            var layer = unit / Width;
            var sums = units[unit][..count];
            sums.Fill(Parameters.Values[next++]);
            for (var input = 0; input < Inputs(layer); input++)
            {
                TensorPrimitives.MultiplyAdd(Input(points, units, layer, input), Parameters.Values[next++], sums, sums);
            }

            // The softmax's divisor cancels in the scaling.
            if (layer < Layers - 1)
            {
                TensorPrimitives.Tanh(sums, sums);
            }
            else
            {
                TensorPrimitives.Clamp(sums, -LargestLogit, LargestLogit, sums);
                TensorPrimitives.Exp(sums, sums);
            }
        }

        for (var i = 0; i < count; i++)
        {
            var length = Math.Sqrt(OutputDot(units, units, i));
            for (var m = 0; m < Width; m++)
            {
                Output(units, m)[i] /= length;
            }
        }
    }

    /// <param name="slopes">Shaped like the units, with the gradient by the outputs in their place. It is used up.</param>
    public void Backward(PointSet points, Matrix units, Matrix slopes)
    {
        var count = points.Count;
        for (var i = 0; i < count; i++)
        {
            var along = OutputDot(units, slopes, i);
            for (var m = 0; m < Width; m++)
            {
                var z = Output(units, m)[i];
                Output(slopes, m)[i] = z * (Output(slopes, m)[i] - (z * along));
            }
        }

        var next = Parameters.Values.Length;
        for (var unit = Units - 1; unit >= 0; unit--)
        {
            var layer = unit / Width;
            var slope = slopes[unit][..count];
            var values = units[unit];
            for (var i = 0; i < count && layer < Layers - 1; i++)
            {
                slope[i] *= 1 - (values[i] * values[i]);
            }

            for (var input = Inputs(layer) - 1; input >= 0; input--)
            {
                Parameters.Gradient[--next] = TensorPrimitives.Dot(Input(points, units, layer, input), slope);
                if (layer > 0)
                {
                    var before = slopes[((layer - 1) * Width) + input][..count];
                    TensorPrimitives.MultiplyAdd(slope, Parameters.Values[next], before, before);
                }
            }

            Parameters.Gradient[--next] = TensorPrimitives.Sum(slope);
        }
    }

    private static Span<double> Input(PointSet points, Matrix units, int layer, int input) =>
        (layer == 0 ? points[input] : units[((layer - 1) * Width) + input])[..points.Count];

    private static double OutputDot(Matrix a, Matrix b, int point)
    {
        var sum = 0.0;
        for (var m = 0; m < Width; m++)
        {
            sum += Output(a, m)[point] * Output(b, m)[point];
        }

        return sum;
    }

    private int Inputs(int layer) => layer == 0 ? _dims : Width;
}
