using System.Runtime.CompilerServices;

namespace Ergofly.Planning;

internal static class VectorLimits
{
    /// <summary>The vector, shortened to <paramref name="limit"/> if it is longer.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector3 AtMost(this Vector3 vector, float limit)
    {
        var squared = vector.LengthSquared();
        return squared > limit * limit ? vector * (limit / MathF.Sqrt(squared)) : vector;
    }

    public static bool IsFinite(this Vector3 vector) => float.IsFinite(vector.LengthSquared());
}
