using System.Numerics.Tensors;

namespace Ergofly.Mapping;

/// <summary>A symmetric matrix K as U'U, with U upper triangular. Nothing here allocates.</summary>
internal sealed class Cholesky(int capacity)
{
    private const int Block = Matrix.BlockRows;

    /// <summary>Columns are solved this many at a time, so that they stay in the cache.</summary>
    public const int Panel = 4 * Matrix.BlockColumns;

    private int _size;

    /// <summary>The caller writes K's upper triangle here, and <see cref="TryFactor"/> turns it into U.</summary>
    public Matrix Upper { get; } = new(capacity, capacity);

    /// <summary>Half of log det K.</summary>
    public double HalfLogDeterminant { get; private set; }

    /// <returns>False if K is not positive definite, as far as float64 can tell.</returns>
    public bool TryFactor(int size)
    {
        (_size, HalfLogDeterminant) = (size, 0);
        for (var i = 0; i < size; i++)
        {
            Upper[i][..i].Clear();
            Upper[i][size..].Clear();
        }

        for (var i = 0; i < size; i++)
        {
            if (i % Block == 0)
            {
                Products.Subtract(Upper, i, Upper, Upper, (0, i), (i / 8 * 8, size));
            }

            var row = Upper[i][i..size];
            for (var k = i / Block * Block; k < i; k++)
            {
                TensorPrimitives.MultiplyAdd(Upper[k][i..size], -Upper[k][i], row, row);
            }

            if (!(row[0] > 0) || double.IsInfinity(row[0]))
            {
                return false;
            }

            TensorPrimitives.Multiply(row, 1 / Math.Sqrt(row[0]), row);
            HalfLogDeterminant += Math.Log(row[0]);
        }

        return true;
    }

    /// <summary>Replaces a vector b by the inverse of K times b.</summary>
    public void Solve(Span<double> vector)
    {
        for (var i = 0; i < _size; i++)
        {
            vector[i] /= Upper[i][i];
            TensorPrimitives.MultiplyAdd(Upper[i][(i + 1).._size], -vector[i], vector[(i + 1)..], vector[(i + 1)..]);
        }

        for (var i = _size - 1; i >= 0; i--)
        {
            vector[i] = (vector[i] - TensorPrimitives.Dot(Upper[i][(i + 1).._size], vector[(i + 1)..])) / Upper[i][i];
        }
    }

    /// <summary>Replaces one panel of columns B by the inverse of U' times B.</summary>
    /// <param name="firstRow">A multiple of 4. The rows before it are zero.</param>
    public void SolveLower(Matrix columns, int firstColumn, int firstRow)
    {
        for (var i = firstRow; i < _size; i++)
        {
            if (i % Block == 0)
            {
                Products.Subtract(columns, i, Upper, columns, (firstRow, i), (firstColumn, firstColumn + Panel));
            }

            var row = columns[i].Slice(firstColumn, Panel);
            for (var k = i / Block * Block; k < i; k++)
            {
                TensorPrimitives.MultiplyAdd(columns[k].Slice(firstColumn, Panel), -Upper[k][i], row, row);
            }

            TensorPrimitives.Multiply(row, 1 / Upper[i][i], row);
        }
    }

    /// <summary>Subtracts the inverse of K from the lower triangle of a matrix.</summary>
    /// <param name="scratch">Has a <see cref="Panel"/> of columns to spare.</param>
    public void SubtractInverse(Matrix sums, Matrix scratch)
    {
        for (var i = 0; i < _size; i++)
        {
            scratch[i].Clear();
            scratch[i][i] = 1;
        }

        for (var column = 0; column < _size; column += Panel)
        {
            SolveLower(scratch, column, firstRow: column);
        }

        for (var column = 0; column < _size; column += Panel)
        {
            for (var i = column; i < _size; i += Block)
            {
                Products.Subtract(sums, i, scratch, scratch, (i, _size), (column, Math.Min(column + Panel, i + Block)));
            }
        }
    }
}
