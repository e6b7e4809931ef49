using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Ergofly.Mapping;

/// <summary>The one kernel that the Cholesky factor, its solves and its inverse spend their time in.</summary>
internal static unsafe class Products
{
    private interface IDoubles<T>
        where T : unmanaged
    {
        static abstract T All(double value);

        static abstract T Fma(T a, T b, T addend);
    }

    /// <summary>
    /// For a block of rows i: sums[i, j] -= the sum over k of left[k, i] * right[k, j]. Columns are done in whole blocks, so some
    /// beyond the range change too. Ranges of columns start at a multiple of 8.
    /// </summary>
    public static void Subtract(Matrix sums, int firstRow, Matrix left, Matrix right, (int From, int To) ks, (int From, int To) columns)
    {
        if (Avx512F.IsSupported)
        {
            Subtract<Vector512<double>, Wide>(sums, firstRow, left, right, ks, columns);
        }
        else
        {
            Subtract<Vector<double>, Native>(sums, firstRow, left, right, ks, columns);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Subtract<T, TOps>(
        Matrix sums, int firstRow, Matrix left, Matrix right, (int From, int To) ks, (int From, int To) columns)
        where T : unmanaged
        where TOps : struct, IDoubles<T>
    {
        nint lanes = sizeof(T) / sizeof(double), leftStride = left.Stride, rightStride = right.Stride / lanes,
            sumStride = sums.Stride / lanes;
        for (var column = columns.From; column < columns.To; column += 3 * (int)lanes)
        {
            double* a = left.Pointer(ks.From, firstRow);
            T* b = (T*)right.Pointer(ks.From, column), c = (T*)sums.Pointer(firstRow, column);
            T s00 = default, s01 = default, s02 = default, s10 = default, s11 = default, s12 = default;
            T s20 = default, s21 = default, s22 = default, s30 = default, s31 = default, s32 = default;
            for (var k = ks.To - ks.From; k > 0; k--, a += leftStride, b += rightStride)
            {
                T b0 = b[0], b1 = b[1], b2 = b[2], factor = TOps.All(a[0]);
                (s00, s01, s02) = (TOps.Fma(factor, b0, s00), TOps.Fma(factor, b1, s01), TOps.Fma(factor, b2, s02));
                factor = TOps.All(a[1]);
                (s10, s11, s12) = (TOps.Fma(factor, b0, s10), TOps.Fma(factor, b1, s11), TOps.Fma(factor, b2, s12));
                factor = TOps.All(a[2]);
                (s20, s21, s22) = (TOps.Fma(factor, b0, s20), TOps.Fma(factor, b1, s21), TOps.Fma(factor, b2, s22));
                factor = TOps.All(a[3]);
                (s30, s31, s32) = (TOps.Fma(factor, b0, s30), TOps.Fma(factor, b1, s31), TOps.Fma(factor, b2, s32));
            }

            Take<T, TOps>(c, s00, s01, s02);
            Take<T, TOps>(c + sumStride, s10, s11, s12);
            Take<T, TOps>(c + (2 * sumStride), s20, s21, s22);
            Take<T, TOps>(c + (3 * sumStride), s30, s31, s32);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Take<T, TOps>(T* from, T first, T second, T third)
        where T : unmanaged
        where TOps : struct, IDoubles<T>
    {
        var minus = TOps.All(-1);
        (from[0], from[1], from[2]) = (TOps.Fma(minus, first, from[0]), TOps.Fma(minus, second, from[1]), TOps.Fma(minus, third, from[2]));
    }

    private readonly struct Wide : IDoubles<Vector512<double>>
    {
        public static Vector512<double> All(double value) => Vector512.Create(value);

        public static Vector512<double> Fma(Vector512<double> a, Vector512<double> b, Vector512<double> addend) =>
            Vector512.MultiplyAddEstimate(a, b, addend);
    }

    private readonly struct Native : IDoubles<Vector<double>>
    {
        public static Vector<double> All(double value) => new(value);

        public static Vector<double> Fma(Vector<double> a, Vector<double> b, Vector<double> addend) =>
            Vector.MultiplyAddEstimate(a, b, addend);
    }
}
