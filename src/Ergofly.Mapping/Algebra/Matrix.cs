using System.Runtime.InteropServices;

namespace Ergofly.Mapping;

/// <summary>Rows of float64 that start on cache lines, with spare rows and columns so that kernels can work in whole blocks.</summary>
internal sealed unsafe class Matrix
{
    /// <summary>The block that <see cref="Products"/> works on, with the widest vectors.</summary>
    public const int BlockRows = 4, BlockColumns = 24;

    private readonly double[] _values;
    private readonly int _offset;

    public Matrix(int rows, int columns)
    {
        // An odd number of cache lines to a row spreads a column over all of the cache's sets.
        Stride = 8 * (((columns + (2 * BlockColumns)) / 8) | 1);
        _values = GC.AllocateArray<double>(((rows + BlockRows) * Stride) + 8, pinned: true);
        _offset = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(_values, 0) & 63) / sizeof(double);
    }

    public int Stride { get; }

    public Span<double> this[int row] => _values.AsSpan(_offset + (row * Stride), Stride);

    /// <summary>Writes a multiple of some values down a column, from the top.</summary>
    public void SetColumn(int column, ReadOnlySpan<double> values, double factor)
    {
        for (var row = 0; row < values.Length; row++)
        {
            _values[_offset + (row * Stride) + column] = factor * values[row];
        }
    }

    public double* Pointer(int row, int column) =>
        (double*)Marshal.UnsafeAddrOfPinnedArrayElement(_values, _offset + (row * Stride) + column);
}
