using System.Runtime.CompilerServices;

namespace Ergofly.Planning;

/// <summary>k(x, x') = exp(-|x - x'|^2 / h) over whole particles.</summary>
public sealed class RbfKernel : ISteinKernel
{
    private readonly PairDistances _distances;
    private readonly AlignedBuffer _matrix;
    private readonly ParticleSet _mixed;
    private readonly Bandwidth _rule;

    /// <param name="particles">The set that this kernel will move.</param>
    public RbfKernel(ParticleSet particles, Bandwidth bandwidth = default)
    {
        _rule = bandwidth;
        _distances = new PairDistances(particles.Count);
        _matrix = new AlignedBuffer(_distances.Squared.Length);
        _mixed = particles.CreateSibling();
    }

    /// <summary>The h of the last call.</summary>
    internal float LastBandwidth { get; private set; }

    public void Direction(ParticleSet particles, ParticleSet gradient, float temperature, ParticleSet direction)
    {
        _mixed.RequireShapeOf(particles);
        _mixed.RequireShapeOf(gradient);
        _mixed.RequireShapeOf(direction);
        _distances.Measure(particles);
        LastBandwidth = _rule.Choose(_distances, particles.Width, 1);
        Simd.Run(particles.Width, new Kernel(this, particles, gradient, temperature, direction));
    }

    private readonly unsafe struct Kernel(
        RbfKernel owner, ParticleSet particles, ParticleSet gradient, float temperature, ParticleSet direction)
        : IVectorKernel
    {
        /// <summary>N phi = K (score - 2/h x) + 2/h diag(K 1) x: one matrix product serves attraction and repulsion.</summary>
        [MethodImpl(Simd.Kernel)]
        public void Run<TV>()
            where TV : unmanaged, ILanes<TV>
        {
            int count = particles.Count, stride = owner._distances.Stride;
            float* squared = owner._distances.Squared.Pointer, matrix = owner._matrix.Pointer;
            var decay = TV.All(-1 / owner.LastBandwidth);
            for (var e = 0; e < count * stride; e += TV.Count)
            {
                LaneMath.ExpOfNegative(TV.Load(squared + e) * decay).Store(matrix + e);
            }

            var push = 2 / (owner.LastBandwidth * count);
            TV toScore = TV.All(-temperature / count), minusPush = TV.All(-push);
            TV* x = (TV*)particles.Pointer(0), slope = (TV*)gradient.Pointer(0), mixed = (TV*)owner._mixed.Pointer(0);
            for (var end = (TV*)particles.Pointer(count); x < end; x++, slope++, mixed++)
            {
                *mixed = TV.Fma(*slope, toScore, *x * minusPush);
            }

            Shares.Run(particles, new KernelProduct(owner._matrix, stride, owner._mixed, particles, push, direction));
        }
    }
}
