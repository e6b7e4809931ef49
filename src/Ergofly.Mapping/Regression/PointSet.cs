using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace Ergofly.Mapping;

/// <summary>Points in the model's own units, axis by axis.</summary>
internal sealed class PointSet(int dims, int capacity)
{
    /// <summary>
    /// Beyond so many length scales a bell is held at 3e-18. Smaller values would bring on denormal numbers, which are slow.
    /// </summary>
    public const double Reach = 9;

    private readonly Matrix _axes = new(dims, capacity);

    public int Dims => dims;

    public int Count { get; set; }

    public Span<double> this[int axis] => _axes[axis];

    /// <summary>exp(-d^2 / (2 l^2)) of each squared distance.</summary>
    public static void Bell(ReadOnlySpan<double> squares, double lengthScale, Span<double> values)
    {
        values = values[..squares.Length];
        TensorPrimitives.Multiply(squares, -0.5 / (lengthScale * lengthScale), values);
        TensorPrimitives.MaxNumber(values, -Reach * Reach / 2, values);
        TensorPrimitives.Exp(values, values);
    }

    /// <summary>From a point of any set to as many of this set's first points as there is room for.</summary>
    public void SquaredDistances(PointSet other, int index, Span<double> squares)
    {
        squares.Clear();
        var sums = MemoryMarshal.Cast<double, Vector<double>>(squares);
        for (var axis = 0; axis < dims; axis++)
        {
            var from = other[axis][index];
            var to = MemoryMarshal.Cast<double, Vector<double>>(this[axis]);
            for (var j = 0; j < sums.Length; j++)
            {
                sums[j] += (to[j] - new Vector<double>(from)) * (to[j] - new Vector<double>(from));
            }

            for (var j = sums.Length * Vector<double>.Count; j < squares.Length; j++)
            {
                squares[j] += (this[axis][j] - from) * (this[axis][j] - from);
            }
        }
    }
}
