using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Ergofly.Planning;

internal static unsafe class KernelProduct
{
    /// <summary>result = K mixed + push diag(K 1) own, for a symmetric K. Four particles by two vectors at a time.</summary>
    [MethodImpl(Simd.Kernel)]
    public static void Multiply<TV>(float* matrix, nint stride, ParticleSet mixed, ParticleSet own, float push, ParticleSet result)
        where TV : unmanaged, ILanes<TV>
    {
        nint count = mixed.Count, size = mixed.Size / TV.Count;
        var sources = (TV*)mixed.Pointer(0);
        var sourcesEnd = sources + (count * size);
        for (var i = 0; i < count; i += 4)
        {
            var totals = Vector128<float>.Zero;
            for (nint j = 0; j < count; j++)
            {
                totals += Vector128.Load(matrix + (j * stride) + i);
            }

            totals *= push;
            for (nint e = 0; e < size; e += 2)
            {
                // An odd last vector is simply done twice.
                nint next = e + 1 < size ? 1 : 0;
                var x = (TV*)own.Pointer(i) + e;
                TV t0 = TV.All(totals[0]), t1 = TV.All(totals[1]), t2 = TV.All(totals[2]), t3 = TV.All(totals[3]);
                TV a0 = t0 * x[0], a1 = t1 * x[size], a2 = t2 * x[2 * size], a3 = t3 * x[3 * size];
                TV b0 = t0 * x[next], b1 = t1 * x[size + next], b2 = t2 * x[(2 * size) + next], b3 = t3 * x[(3 * size) + next];
                var column = matrix + i;
                for (var source = sources + e; source < sourcesEnd; source += size, column += stride)
                {
                    TV a = *source, b = source[next], k = TV.All(column[0]);
                    a0 = TV.Fma(k, a, a0);
                    b0 = TV.Fma(k, b, b0);
                    k = TV.All(column[1]);
                    a1 = TV.Fma(k, a, a1);
                    b1 = TV.Fma(k, b, b1);
                    k = TV.All(column[2]);
                    a2 = TV.Fma(k, a, a2);
                    b2 = TV.Fma(k, b, b2);
                    k = TV.All(column[3]);
                    a3 = TV.Fma(k, a, a3);
                    b3 = TV.Fma(k, b, b3);
                }

                var to = (TV*)result.Pointer(i) + e;
                to[0] = a0;
                to[next] = b0;
                to[size] = a1;
                to[size + next] = b1;
                to[2 * size] = a2;
                to[(2 * size) + next] = b2;
                to[3 * size] = a3;
                to[(3 * size) + next] = b3;
            }
        }

        // The particles that pad the last group of four must stay zero.
        new Span<float>(result.Pointer(result.Count), (Simd.RoundUp(result.Count, 4) - result.Count) * result.Size).Clear();
    }
}
