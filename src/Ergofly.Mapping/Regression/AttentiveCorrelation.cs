using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Ergofly.Mapping;

/// <summary>
/// The attentive kernel of Chen, Khardon and Liu (2022): (z . z') times the sum over length scales m of z_m z'_m bell_m(distance).
/// The length scales are fixed, so each pair's bells are computed once and kept.
/// </summary>
internal sealed class AttentiveCorrelation(PointSet samples, int capacity, Random random) : ICorrelation
{
    private const int Scales = AttentionNetwork.Width;
    private const double Shortest = 0.01, Longest = 0.5;

    private static readonly double[] Lengths =
        [.. Enumerable.Range(0, Scales).Select(m => Shortest + ((Longest - Shortest) * m / (Scales - 1)))];

    private readonly AttentionNetwork _network = new(samples.Dims, random);
    private readonly Matrix _units = AttentionNetwork.CreateUnits(capacity), _slopes = AttentionNetwork.CreateUnits(capacity);
    private readonly Matrix _panelUnits = AttentionNetwork.CreateUnits(Cholesky.Panel);
    private readonly Matrix _scratch = new(5, Math.Max(capacity, Cholesky.Panel));
    private readonly double[] _panelBells = new double[Scales * Cholesky.Panel];

    // For sample i: each scale's bell with samples 0 to i, padded to whole vectors.
    private readonly double[][] _bells = [.. Enumerable.Range(0, capacity).Select(i => new double[Scales * Padded(i + 1)])];

    public Parameters Parameters => _network.Parameters;

    public void Place(int index)
    {
        var squares = _scratch[0][..samples.Count];
        var values = _scratch[1];
        samples.SquaredDistances(samples, index, squares);
        for (var m = 0; m < Scales; m++)
        {
            PointSet.Bell(squares, Lengths[m], values);
            values[..(index + 1)].CopyTo(Bells(index, m));
            for (var later = index + 1; later < samples.Count; later++)
            {
                Bells(later, m)[index] = values[later];
            }
        }
    }

    public void Prepare()
    {
        _network.Forward(samples, _units);
        for (var unit = 0; unit < AttentionNetwork.Units; unit++)
        {
            _slopes[unit].Clear();
        }
    }

    public void Row(int index, Span<double> row)
    {
        Combine(index, _units, _bells[index]);
        TensorPrimitives.Multiply(_scratch[2][..(index + 1)], _scratch[3][..(index + 1)], row);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddGradient(int index, ReadOnlySpan<double> weights)
    {
        Combine(index, _units, _bells[index]);
        var padded = _scratch[4][..Padded(index + 1)];
        padded.Clear();
        weights.CopyTo(padded);
        Span<Vector<double>> weight = Lanes(padded), overlap = Lanes(_scratch[2]), blend = Lanes(_scratch[3]);
        for (var m = 0; m < Scales; m++)
        {
            Span<Vector<double>> z = Lanes(AttentionNetwork.Output(_units, m)), slope = Lanes(AttentionNetwork.Output(_slopes, m)),
                bell = Lanes(Bells(index, m));
            var (own, sum) = (new Vector<double>(AttentionNetwork.Output(_units, m)[index]), Vector<double>.Zero);
            for (var j = 0; j < weight.Length; j++)
            {
                var pull = weight[j] * Vector.MultiplyAddEstimate(overlap[j], bell[j], blend[j]);
                (sum, slope[j]) = (Vector.MultiplyAddEstimate(pull, z[j], sum), Vector.MultiplyAddEstimate(pull, own, slope[j]));
            }

            AttentionNetwork.Output(_slopes, m)[index] += Vector.Sum(sum);
        }
    }

    public void FinishGradient() => _network.Backward(samples, _units, _slopes);

    public void Cross(PointSet points, Matrix rows)
    {
        _network.Forward(points, _panelUnits);
        var squares = _scratch[0][..Cholesky.Panel];
        for (var i = 0; i < samples.Count; i++)
        {
            points.SquaredDistances(samples, i, squares);
            var reached = Math.Sqrt(TensorPrimitives.MinNumber(squares)) / PointSet.Reach;
            for (var m = 0; m < Scales; m++)
            {
                // Often a whole panel is too far from a sample for the short scales to reach.
                var bell = _panelBells.AsSpan(m * squares.Length, squares.Length);
                if (reached < Lengths[m])
                {
                    PointSet.Bell(squares, Lengths[m], bell);
                }
                else
                {
                    bell.Clear();
                }
            }

            Combine(i, _panelUnits, _panelBells);
            TensorPrimitives.Multiply(_scratch[2][..Cholesky.Panel], _scratch[3][..Cholesky.Panel], rows[i]);
        }
    }

    private static int Padded(int count) => (count + 7) / 8 * 8;

    private static Span<Vector<double>> Lanes(Span<double> values) => MemoryMarshal.Cast<double, Vector<double>>(values);

    private Span<double> Bells(int index, int scale) => _bells[index].AsSpan(scale * Padded(index + 1), Padded(index + 1));

    /// <summary>
    /// One sample's two factors with a run of points: z . z' goes to scratch row 2, and the sum over the scales to row 3.
    /// </summary>
    /// <param name="bells">Scale after scale, each as long as the run.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private unsafe void Combine(int index, Matrix others, ReadOnlySpan<double> bells)
    {
        var own = stackalloc Vector<double>[Scales];
        for (var m = 0; m < Scales; m++)
        {
            own[m] = new Vector<double>(AttentionNetwork.Output(_units, m)[index]);
        }

        nint count = bells.Length / Scales / Vector<double>.Count, stride = others.Stride / Vector<double>.Count;
        Vector<double>* overlaps = (Vector<double>*)_scratch.Pointer(2, 0), blends = (Vector<double>*)_scratch.Pointer(3, 0);
        var outputs = (Vector<double>*)others.Pointer(AttentionNetwork.Units - Scales, 0);
        fixed (double* first = bells)
        {
            for (nint j = 0; j < count; j++)
            {
                Vector<double> overlap = default, blend = default;
                Vector<double>* z = outputs + j, bell = (Vector<double>*)first + j;
                for (var m = 0; m < Scales; m++, z += stride, bell += count)
                {
                    var product = *z * own[m];
                    (overlap, blend) = (overlap + product, Vector.MultiplyAddEstimate(product, *bell, blend));
                }

                (overlaps[j], blends[j]) = (overlap, blend);
            }
        }
    }
}
