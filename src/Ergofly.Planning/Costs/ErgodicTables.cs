namespace Ergofly.Planning;

/// <summary>
/// The working memory of <see cref="ErgodicKernel"/>. Modes are laid out as [outer][middle][inner], the last two padded to
/// four, with a single mode on the axes that the workspace lacks. So one kernel serves one, two and three dimensions.
/// </summary>
internal sealed class ErgodicTables
{
    public ErgodicTables(Basis basis, int stride, int threads)
    {
        Modes = basis.Modes;
        Outer = basis.Workspace.Dims == 3 ? Modes : 1;
        Middle = basis.Workspace.Dims >= 2 ? Modes : 1;
        Padded = Simd.RoundUp(Modes, 4);
        var slots = Simd.RoundUp(Outer * Padded * Padded, Simd.MaxLanes);
        (Goals, Weights) = (new(slots), new(slots));
        Sums = [.. Enumerable.Range(0, threads).Select(_ => new AlignedBuffer(slots))];
        PointShares = new(stride);

        // One spare vector keeps successive blocks out of the same cache sets.
        BlockVectors = (basis.Workspace.Dims == 3 ? 6 : 4) * Padded + 1;
        Waves = [.. Enumerable.Range(0, threads).Select(_ => new AlignedBuffer(BlockVectors * stride))];
    }

    public int Modes { get; }

    public int Outer { get; }

    public int Middle { get; }

    public int Padded { get; }

    /// <summary>Vectors in one block of <see cref="Waves"/>.</summary>
    public int BlockVectors { get; }

    /// <summary>
    /// For each thread, one block per vector of time steps: for the inner, middle and outer axis, each mode's cosine and its slope.
    /// </summary>
    public AlignedBuffer[] Waves { get; }

    /// <summary>For each thread, a path's coefficients times h_k; then, in place, the cost's derivative by each of them.</summary>
    public AlignedBuffer[] Sums { get; }

    /// <summary>The target's coefficients times h_k.</summary>
    public AlignedBuffer Goals { get; }

    /// <summary>Lambda_k / h_k^2, and zero in the padding.</summary>
    public AlignedBuffer Weights { get; }

    public AlignedBuffer PointShares { get; }

    public int Slot(int mode) => (((mode / (Modes * Middle) * Padded) + (mode / Modes % Middle)) * Padded) + (mode % Modes);
}
