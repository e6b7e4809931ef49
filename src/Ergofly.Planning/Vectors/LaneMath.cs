using System.Runtime.CompilerServices;

namespace Ergofly.Planning;

/// <summary>Branch-free elementary functions on vectors.</summary>
internal static unsafe class LaneMath
{
    // Adding 1.5 * 2^23 rounds to an integer and leaves that integer in the low mantissa bits.
    private const float Rounder = 12582912f;

    /// <summary>sin(pi x) and cos(pi x), within 3e-7 for |x| below 2^22.</summary>
    [MethodImpl(Simd.Inline)]
    public static void SinCosPi<TV>(TV x, out TV sin, out TV cos)
        where TV : unmanaged, ILanes<TV>
    {
        var shifted = x + TV.All(Rounder);
        var sign = TV.ShiftLeft(shifted, 31);
        var r = x - (shifted - TV.All(Rounder));
        var q = r * r;

        // Taylor series on [-1/2, 1/2]; the first term left out is below 6e-8.
        var s = TV.Fma(q, TV.All(-0.0073704309f), TV.All(0.0821458866f));
        s = TV.Fma(q, s, TV.All(-0.5992645293f));
        s = TV.Fma(q, s, TV.All(2.5501640399f));
        s = TV.Fma(q, s, TV.All(-5.1677127800f));
        sin = (TV.Fma(q, s, TV.All(MathF.PI)) * r) ^ sign;

        var c = TV.Fma(q, TV.All(0.0019295743f), TV.All(-0.0258068914f));
        c = TV.Fma(q, c, TV.All(0.2353306304f));
        c = TV.Fma(q, c, TV.All(-1.3352627689f));
        c = TV.Fma(q, c, TV.All(4.0587121264f));
        c = TV.Fma(q, c, TV.All(-4.9348022005f));
        cos = TV.Fma(q, c, TV.All(1f)) ^ sign;
    }

    /// <summary>e^x for x at most 0, within 2e-7. It stops falling at 2^-40, so that products of results are never denormal.</summary>
    [MethodImpl(Simd.Inline)]
    public static TV ExpOfNegative<TV>(TV x)
        where TV : unmanaged, ILanes<TV>
    {
        const float ExponentBias = 127f;
        var power = TV.Max(x * TV.All(1.4426950409f), TV.All(-40f));
        var shifted = power + TV.All(Rounder + ExponentBias);
        var r = power - (shifted - TV.All(Rounder + ExponentBias));
        var p = TV.Fma(r, TV.All(1.5403530e-4f), TV.All(1.3333558e-3f));
        p = TV.Fma(r, p, TV.All(9.6181291e-3f));
        p = TV.Fma(r, p, TV.All(5.5504109e-2f));
        p = TV.Fma(r, p, TV.All(0.2402265070f));
        p = TV.Fma(r, p, TV.All(0.6931471806f));
        return TV.Fma(r, p, TV.All(1f)) * TV.ShiftLeft(shifted, 23);
    }

    [MethodImpl(Simd.Inline)]
    public static void AddTo<TV>(float* destination, TV value)
        where TV : unmanaged, ILanes<TV> => (TV.Load(destination) + value).Store(destination);

    public static float Largest<TV>(TV value)
        where TV : unmanaged, ILanes<TV>
    {
        var lanes = (float*)&value;
        var largest = lanes[0];
        for (var i = 1; i < TV.Count; i++)
        {
            largest = lanes[i] > largest ? lanes[i] : largest;
        }

        return largest;
    }
}
