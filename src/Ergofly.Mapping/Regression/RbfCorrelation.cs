using System.Numerics.Tensors;

namespace Ergofly.Mapping;

/// <summary>One length scale for the whole map.</summary>
internal sealed class RbfCorrelation(PointSet samples, int capacity) : ICorrelation
{
    private const double FirstLength = 0.5, LeastLength = 1e-3;

    private readonly double[] _squares = new double[capacity], _values = new double[capacity];

    public Parameters Parameters { get; } = new([Parameters.RawFor(FirstLength)], rate: 0.01);

    private double Length => LeastLength + Parameters.Softplus(Parameters.Values[0]);

    public void Place(int index)
    {
    }

    public void Prepare() => Parameters.Gradient[0] = 0;

    public void Row(int index, Span<double> row)
    {
        samples.SquaredDistances(samples, index, _squares.AsSpan(0, index + 1));
        PointSet.Bell(_squares.AsSpan(0, index + 1), Length, row);
    }

    public void AddGradient(int index, ReadOnlySpan<double> weights)
    {
        var values = _values.AsSpan(0, index + 1);
        Row(index, values);
        TensorPrimitives.Multiply(values, _squares.AsSpan(0, index + 1), values);
        Parameters.Gradient[0] += TensorPrimitives.Dot(values, weights);
    }

    public void FinishGradient() => Parameters.Gradient[0] *= Parameters.SoftplusSlope(Parameters.Values[0]) / Math.Pow(Length, 3);

    public void Cross(PointSet points, Matrix rows)
    {
        for (var i = 0; i < samples.Count; i++)
        {
            points.SquaredDistances(samples, i, rows[i][..Cholesky.Panel]);
            PointSet.Bell(rows[i][..Cholesky.Panel], Length, rows[i]);
        }
    }
}
