using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Ergofly.Planning;

/// <summary>result = K mixed + push diag(K 1) own, for a symmetric K.</summary>
internal readonly unsafe struct KernelProduct(
    AlignedBuffer matrix, nint stride, ParticleSet mixed, ParticleSet own, float push, ParticleSet result) : ISharedKernel
{
    [MethodImpl(Simd.Kernel)]
    public void Run<TV>(Share share)
        where TV : unmanaged, ILanes<TV>
    {
        nint count = mixed.Count, size = mixed.Size / TV.Count;
        var (firstGroup, endGroup) = share.Of((mixed.Count + 3) / 4);
        for (var i = 4 * firstGroup; i < 4 * endGroup; i += 4)
        {
            var totals = Vector128<float>.Zero;
            for (nint j = 0; j < count; j++)
            {
                totals += Vector128.Load(matrix.Pointer + (j * stride) + i);
            }

            var pushes = totals * push;
            FourRows(matrix.Pointer + i, stride, (TV*)mixed.Pointer(0), size, count * size, (float*)&pushes, (TV*)own.Pointer(i),
                (TV*)result.Pointer(i));
        }

        // The particles that pad the last group of four must stay zero.
        new Span<float>(result.Pointer(result.Count), Math.Max((4 * endGroup) - result.Count, 0) * result.Size).Clear();
    }

    /// <summary>Four particles by two vectors at a time. It calls nothing, or the compiler would keep the sums on the stack.</summary>
    [MethodImpl(Simd.Kernel)]
    private static void FourRows<TV>(float* columns, nint stride, TV* sources, nint size, nint length, float* pushes, TV* x, TV* to)
        where TV : unmanaged, ILanes<TV>
    {
        TV t0 = TV.All(pushes[0]), t1 = TV.All(pushes[1]), t2 = TV.All(pushes[2]), t3 = TV.All(pushes[3]);
        for (var last = sources + size - 1; sources <= last; sources += 2, x += 2, to += 2)
        {
            // An odd last vector is simply done twice.
            nint next = sources < last ? 1 : 0;
            TV a0 = default, a1 = default, a2 = default, a3 = default, b0 = default, b1 = default, b2 = default, b3 = default;
            var column = columns;
            for (TV* source = sources, end = sources + length; source < end; source += size, column += stride)
            {
                TV a = *source, b = source[next], k0 = TV.All(column[0]), k1 = TV.All(column[1]), k2 = TV.All(column[2]),
                    k3 = TV.All(column[3]);
                a0 = TV.Fma(k0, a, a0);
                a1 = TV.Fma(k1, a, a1);
                a2 = TV.Fma(k2, a, a2);
                a3 = TV.Fma(k3, a, a3);
                b0 = TV.Fma(k0, b, b0);
                b1 = TV.Fma(k1, b, b1);
                b2 = TV.Fma(k2, b, b2);
                b3 = TV.Fma(k3, b, b3);
            }

            to[0] = TV.Fma(t0, x[0], a0);
            to[next] = TV.Fma(t0, x[next], b0);
            to[size] = TV.Fma(t1, x[size], a1);
            to[size + next] = TV.Fma(t1, x[size + next], b1);
            to[2 * size] = TV.Fma(t2, x[2 * size], a2);
            to[(2 * size) + next] = TV.Fma(t2, x[(2 * size) + next], b2);
            to[3 * size] = TV.Fma(t3, x[3 * size], a3);
            to[(3 * size) + next] = TV.Fma(t3, x[(3 * size) + next], b3);
        }
    }
}
