using System.Runtime.CompilerServices;

namespace Ergofly.Planning;

/// <summary>
/// The exact median of non-negative values that change little between calls. One vector pass counts those below a narrow
/// bracket around the last median and collects those inside it; only these few are then searched.
/// </summary>
internal sealed class RunningMedian(int count)
{
    private const float NarrowestSpread = 1e-5f;
    private const int ComfortableCatch = 12;

    private readonly float[] _caught = new float[count];
    private float _last = 1;
    private float _spread = 1;
    private int _below;
    private int _caughtCount;

    public AlignedBuffer Values { get; } = new(count);

    /// <returns>NaN if so many values are not finite that there is no median.</returns>
    public float Find(VectorWidth width)
    {
        int lowRank = (count - 1) / 2, highRank = count / 2;
        while (true)
        {
            var everything = _spread > 16;
            var (low, high) = everything ? (0, float.PositiveInfinity) : (_last / (1 + _spread), _last * (1 + _spread));
            Simd.Run(width, new Bracket(this, low, high));
            if (_below <= lowRank && highRank < _below + _caughtCount)
            {
                break;
            }

            if (everything)
            {
                return float.NaN;
            }

            _spread *= 4;
        }

        var caught = _caught.AsSpan(0, _caughtCount);
        _last = (Select(caught, lowRank - _below) + Select(caught, highRank - _below)) / 2;
        if (_caughtCount > ComfortableCatch)
        {
            _spread = MathF.Max(_spread / 2, NarrowestSpread);
        }

        return _last;
    }

    /// <summary>Quickselect with a branch-free partition. The framework's sort allocates under NativeAOT.</summary>
    private static float Select(Span<float> values, int rank)
    {
        while (true)
        {
            var pivot = values[values.Length / 2];
            int less = 0, equal = 0;
            for (var i = 0; i < values.Length; i++)
            {
                var value = values[i];
                (values[i], values[less]) = (values[less], value);
                less += value < pivot ? 1 : 0;
                equal += value == pivot ? 1 : 0;
            }

            if (rank < less)
            {
                values = values[..less];
            }
            else if (rank < less + equal)
            {
                return pivot;
            }
            else
            {
                // Move the pivot's equals aside too, so that every round shrinks the span.
                for (var i = less; i < values.Length; i++)
                {
                    var value = values[i];
                    (values[i], values[less]) = (values[less], value);
                    less += value == pivot ? 1 : 0;
                }

                values = values[less..];
                rank -= less;
            }
        }
    }

    private readonly unsafe struct Bracket(RunningMedian owner, float low, float high) : IVectorKernel
    {
        [MethodImpl(Simd.Kernel)]
        public void Run<TV>()
            where TV : unmanaged, ILanes<TV>
        {
            var values = owner.Values.Pointer;
            var caught = owner._caught;
            TV lows = TV.All(low), highs = TV.All(high);
            int below = 0, found = 0;
            for (var i = 0; i < caught.Length; i += TV.Count)
            {
                var live = (1u << Math.Min(caught.Length - i, TV.Count)) - 1;
                var lanes = TV.Load(values + i);
                var under = TV.LessBits(lanes, lows) & live;
                below += BitOperations.PopCount(under);
                for (var inside = TV.LessBits(lanes, highs) & live & ~under; inside != 0; inside &= inside - 1)
                {
                    caught[found++] = values[i + BitOperations.TrailingZeroCount(inside)];
                }
            }

            (owner._below, owner._caughtCount) = (below, found);
        }
    }
}
