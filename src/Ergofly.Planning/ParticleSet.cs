namespace Ergofly.Planning;

/// <summary>For each particle, a few channels (axes or controls) that each hold one value per time step.</summary>
public sealed class ParticleSet
{
    private readonly AlignedBuffer _values;

    public ParticleSet(int count, int channels, int steps, VectorWidth width = VectorWidth.Native)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(count);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(channels);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(steps);
        (Count, Channels, Steps, Width) = (count, channels, steps, width);
        Stride = Simd.RoundUp(steps, Simd.MaxLanes);
        Size = channels * Stride;

        // Kernels work on four particles at a time. All padding stays zero, so it adds nothing to any sum.
        _values = new AlignedBuffer(checked(Simd.RoundUp(count, 4) * Size));
        StepMask = AlignedBuffer.Mask(steps, Stride);
        SegmentMask = AlignedBuffer.Mask(steps - 1, Stride);
    }

    public int Count { get; }

    public int Channels { get; }

    public int Steps { get; }

    public VectorWidth Width { get; }

    /// <summary>How many threads the heavy kernels may use on this set. More than one allocates, so flight never does.</summary>
    internal int Threads { get; init; } = 1;

    /// <summary>Floats from one channel to the next.</summary>
    internal int Stride { get; }

    /// <summary>Floats from one particle to the next.</summary>
    internal int Size { get; }

    internal AlignedBuffer StepMask { get; }

    /// <summary>Set at every step that has a successor.</summary>
    internal AlignedBuffer SegmentMask { get; }

    public Span<float> this[int particle, int channel]
    {
        get
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)channel, (uint)Channels, nameof(channel));
            return Particle(particle).Slice(channel * Stride, Steps);
        }
    }

    /// <summary>A zeroed set of the same shape.</summary>
    public ParticleSet CreateSibling() => new(Count, Channels, Steps, Width);

    public void Clear() => _values.Span.Clear();

    public void CopyTo(ParticleSet destination)
    {
        RequireShapeOf(destination);
        _values.Span.CopyTo(destination._values.Span);
    }

    /// <summary>Drops every channel's first step and repeats its last.</summary>
    internal void ShiftOneStep()
    {
        var values = _values.Span;
        for (var row = 0; row < Count * Size; row += Stride)
        {
            values.Slice(row + 1, Steps - 1).CopyTo(values[row..]);
        }
    }

    internal Span<float> Particle(int particle)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)particle, (uint)Count, nameof(particle));
        return _values.Span.Slice(particle * Size, Size);
    }

    internal unsafe float* Pointer(int particle) => _values.Pointer + ((nint)particle * Size);

    /// <summary>Kernels use raw pointers, so shapes are checked at their door.</summary>
    internal void RequireShapeOf(ParticleSet other)
    {
        if (other.Count != Count || other.Channels != Channels || other.Steps != Steps)
        {
            throw new ArgumentException("The particle sets differ in count, channels or steps.", nameof(other));
        }
    }
}
