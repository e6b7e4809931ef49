using System.Numerics.Tensors;
using Ergofly.Planning;

namespace Ergofly.Mapping;

public enum MapKernel
{
    /// <summary>Learns where the map is rough and where it is smooth.</summary>
    Attentive,
    Rbf,
}

public readonly record struct Sample(Vector3 Position, double Value);

/// <summary>
/// Exact Gaussian-process regression, trained online by Adam on the marginal likelihood. After construction it does not allocate.
/// </summary>
public sealed class GaussianProcess
{
    /// <summary>Of the standardised values. It keeps the matrix definite where locations repeat.</summary>
    private const double LeastNoiseVariance = 1e-6;

    private readonly Workspace _box;
    private readonly List<Sample> _samples;
    private readonly PointSet _points, _panel;
    private readonly ICorrelation _correlation;
    private readonly Cholesky _cholesky;
    private readonly Matrix _weights, _scratch;
    private readonly double[] _values, _alpha, _row;
    private readonly Parameters _scales = new([Parameters.RawFor(1), Parameters.RawFor(1)], rate: 0.01);
    private (double Mean, double Deviation) _standard = (0, 1);
    private double _jitter;
    private bool _hasGradient, _isFitted;

    /// <param name="box">Is scaled to [-1, 1] along its longest side.</param>
    /// <param name="capacity">The most samples that are kept. Time grows with its cube, and memory with its square.</param>
    public GaussianProcess(Workspace box, MapKernel kernel, int capacity, int seed)
    {
        (_box, Capacity, _samples) = (box, capacity, new List<Sample>(capacity));
        (_points, _panel) = (new PointSet(box.Dims, capacity), new PointSet(box.Dims, Cholesky.Panel) { Count = Cholesky.Panel });
        _correlation = kernel == MapKernel.Rbf
            ? new RbfCorrelation(_points, capacity)
            : new AttentiveCorrelation(_points, capacity, new Random(seed));
        (_cholesky, _weights, _scratch) =
            (new Cholesky(capacity), new Matrix(capacity, capacity), new Matrix(capacity, capacity + Cholesky.Panel));
        (_values, _alpha, _row) = (new double[capacity], new double[capacity], new double[capacity]);
    }

    public int Capacity { get; }

    public ReadOnlySpan<Sample> Samples => System.Runtime.InteropServices.CollectionsMarshal.AsSpan(_samples);

    /// <summary>The negative log marginal likelihood of the standardised values, at the last fit.</summary>
    internal double Loss { get; private set; }

    /// <summary>Amplitude and noise, then the kernel's own.</summary>
    internal Parameters[] Groups => [_scales, _correlation.Parameters];

    private double Amplitude => Parameters.Softplus(_scales.Values[0]);

    private double Noise => Parameters.Softplus(_scales.Values[1]) + LeastNoiseVariance + _jitter;

    /// <summary>Once the model is full, one of the two closest samples makes way. So the samples stay spread out.</summary>
    /// <exception cref="ArgumentException">The sample is not finite.</exception>
    public void Add(Sample sample)
    {
        if (!double.IsFinite(sample.Value + sample.Position.LengthSquared()))
        {
            throw new ArgumentException("A sample must be finite.", nameof(sample));
        }

        var index = _samples.Count < Capacity ? _samples.Count : MostRedundant(sample.Position);
        _samples.AddRange(index == _samples.Count ? [sample] : []);
        (_samples[index], _points.Count, _isFitted) = (sample, _samples.Count, false);
        Place(_points, index, sample.Position);
        _correlation.Place(index);
    }

    /// <summary>From now on, values are measured from the present samples' mean, in their standard deviations.</summary>
    public void Standardise()
    {
        double mean = 0, variance = 0;
        foreach (var sample in Samples)
        {
            mean += sample.Value / _samples.Count;
        }

        foreach (var sample in Samples)
        {
            variance += (sample.Value - mean) * (sample.Value - mean) / _samples.Count;
        }

        (_standard, _isFitted) = ((mean, variance > 1e-24 * mean * mean && variance > 0 ? Math.Sqrt(variance) : 1), false);
    }

    /// <summary>
    /// Takes one Adam step by the last gradient, fits the samples, and finds the next gradient. That needs one factorisation, not two.
    /// </summary>
    public void Train()
    {
        if (_hasGradient)
        {
            _scales.Step();
            _correlation.Parameters.Step();
        }

        Fit();
        FindGradient();
    }

    /// <param name="deviations">Of a new measurement there, so with the noise.</param>
    public void Predict(ReadOnlySpan<Vector3> positions, Span<double> means, Span<double> deviations)
    {
        if (!_isFitted)
        {
            Fit();
        }

        Span<double> mean = stackalloc double[Cholesky.Panel], explained = stackalloc double[Cholesky.Panel];
        for (var first = 0; first < positions.Length; first += Cholesky.Panel)
        {
            var count = Math.Min(Cholesky.Panel, positions.Length - first);
            for (var j = 0; j < count; j++)
            {
                Place(_panel, j, positions[first + j]);
            }

            mean.Clear();
            explained.Clear();
            _correlation.Cross(_panel, _scratch);
            for (var i = 0; i < _samples.Count; i++)
            {
                TensorPrimitives.MultiplyAdd(_scratch[i][..mean.Length], _alpha[i], mean, mean);
            }

            _cholesky.SolveLower(_scratch, 0, 0);
            for (var i = 0; i < _samples.Count; i++)
            {
                TensorPrimitives.MultiplyAdd(_scratch[i][..mean.Length], _scratch[i][..mean.Length], explained, explained);
            }

            var (amplitude, noise) = (Amplitude, Noise);
            for (var j = 0; j < count; j++)
            {
                means[first + j] = _standard.Mean + (_standard.Deviation * amplitude * mean[j]);
                deviations[first + j] =
                    _standard.Deviation * Math.Sqrt(Math.Max(amplitude - (amplitude * amplitude * explained[j]), 0) + noise);
            }
        }
    }

    /// <summary>If rounding defeats the factorisation, ever more is added to the diagonal. With finite samples that must end.</summary>
    internal void Fit()
    {
        var count = _samples.Count;
        _correlation.Prepare();
        for (_jitter = 0; !TryFactor(); _jitter = Math.Max(10 * _jitter, 1e-9 * Amplitude))
        {
            _ = _jitter < Amplitude * count ? 0 : throw new ArithmeticException("The map's covariance cannot be factored.");
        }

        for (var i = 0; i < count; i++)
        {
            _alpha[i] = _values[i] = (_samples[i].Value - _standard.Mean) / _standard.Deviation;
        }

        _cholesky.Solve(_alpha.AsSpan(0, count));
        Loss = (TensorPrimitives.Dot(_values.AsSpan(0, count), _alpha.AsSpan(0, count)) / 2) + _cholesky.HalfLogDeterminant
            + (count * Math.Log(Math.Tau) / 2);
        _isFitted = true;
    }

    /// <summary>The loss changes by half the sum of (inverse of K - alpha alpha') times the change in K.</summary>
    internal void FindGradient()
    {
        var (count, amplitude, trace) = (_samples.Count, Amplitude, 0.0);
        for (var i = 0; i < count; i++)
        {
            _weights[i].Clear();
            TensorPrimitives.Multiply(_alpha.AsSpan(0, i + 1), _alpha[i], _weights[i]);
        }

        _cholesky.SubtractInverse(_weights, _scratch);
        for (var i = 0; i < count; i++)
        {
            // Each pair below the diagonal stands for its mirror image too.
            var row = _weights[i][..(i + 1)];
            trace -= row[i] /= 2;
            TensorPrimitives.Multiply(row, -amplitude, row);
            _correlation.AddGradient(i, row);
        }

        // Amplitude and noise together scale all of K, and that derivative is known.
        var byScale = (count - TensorPrimitives.Dot(_values.AsSpan(0, count), _alpha.AsSpan(0, count))) / 2;
        _scales.Gradient[0] = (byScale - (Noise * trace)) / amplitude * Parameters.SoftplusSlope(_scales.Values[0]);
        _scales.Gradient[1] = trace * Parameters.SoftplusSlope(_scales.Values[1]);
        _correlation.FinishGradient();
        _hasGradient = true;
    }

    private bool TryFactor()
    {
        var (amplitude, upper) = (Amplitude, _cholesky.Upper);
        for (var i = 0; i < _samples.Count; i++)
        {
            _correlation.Row(i, _row);
            upper.SetColumn(i, _row.AsSpan(0, i + 1), amplitude);
            upper[i][i] += Noise;
        }

        return _cholesky.TryFactor(_samples.Count);
    }

    private void Place(PointSet points, int index, Vector3 position)
    {
        var halfSide = Math.Max(_box.Size.X, Math.Max(_box.Size.Y, _box.Size.Z)) / 2.0;
        for (var axis = 0; axis < points.Dims; axis++)
        {
            points[axis][index] = (position[axis] - (((double)_box.Min[axis] + _box.Max[axis]) / 2)) / halfSide;
        }
    }

    private int MostRedundant(Vector3 newcomer)
    {
        var samples = Samples;
        var (found, least) = (0, float.PositiveInfinity);
        for (var i = 0; i < samples.Length; i++)
        {
            for (var j = i + 1; j <= samples.Length; j++)
            {
                var apart = _box.Flatten(samples[i].Position - (j < samples.Length ? samples[j].Position : newcomer)).LengthSquared();
                (found, least) = apart < least ? (i, apart) : (found, least);
            }
        }

        return found;
    }
}
