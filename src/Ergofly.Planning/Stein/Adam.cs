using System.Runtime.CompilerServices;

namespace Ergofly.Planning;

/// <summary>Adam ascent along a direction (Kingma and Ba 2015), with a step count per particle so that one can restart alone.</summary>
/// <param name="isotropic">
/// Channels share one second moment per time step. Otherwise every step tends to a diagonal, which bends controls that rest
/// against a round limit such as a top speed.
/// </param>
internal sealed class Adam(ParticleSet particles, float momentum, float memory, bool isotropic)
{
    private readonly ParticleSet _first = particles.CreateSibling();
    private readonly ParticleSet _second = particles.CreateSibling();

    // 1 - beta^steps: how much of each moving average is data rather than its zero start.
    private readonly (float First, float Second)[] _filled = new (float, float)[particles.Count];

    public float[] RateScales { get; } = [.. Enumerable.Repeat(1f, particles.Count)];

    public void Step(ParticleSet direction, float rate) =>
        Simd.Run(particles.Width, new Kernel(this, particles, direction, rate, momentum, memory, isotropic ? particles.Channels : 1));

    public void Restart(int particle)
    {
        _first.Particle(particle).Clear();
        _second.Particle(particle).Clear();
        _filled[particle] = default;
    }

    public void ShiftOneStep()
    {
        _first.ShiftOneStep();
        _second.ShiftOneStep();
    }

    private readonly unsafe struct Kernel(
        Adam adam, ParticleSet particles, ParticleSet direction, float rate, float beta1, float beta2, int group)
        : IVectorKernel
    {
        // Adding and removing this flushes a dying moment to zero before it turns denormal, and slow.
        private const float Flush = 1e-24f;

        [MethodImpl(Simd.Kernel)]
        public void Run<TV>()
            where TV : unmanaged, ILanes<TV>
        {
            nint stride = particles.Stride / TV.Count, used = (particles.Steps + TV.Count - 1) / TV.Count;
            nint size = particles.Channels * stride, span = group * stride;
            TV keep1 = TV.All(beta1), take1 = TV.All(1 - beta1), keep2 = TV.All(beta2), take2 = TV.All((1 - beta2) / group);
            var flush = TV.All(Flush);
            for (var i = 0; i < particles.Count; i++)
            {
                ref var filled = ref adam._filled[i];
                filled = (1 - (beta1 * (1 - filled.First)), 1 - (beta2 * (1 - filled.Second)));
                var scale = TV.All(rate * adam.RateScales[i] * MathF.Sqrt(filled.Second) / filled.First);
                TV* x = (TV*)particles.Pointer(i), phi = (TV*)direction.Pointer(i);
                TV* first = (TV*)adam._first.Pointer(i), second = (TV*)adam._second.Pointer(i);
                for (nint row = 0; row < size; row += span)
                {
                    for (var t = row; t < row + used; t++)
                    {
                        TV squares = default;
                        for (var e = t; e < t + span; e += stride)
                        {
                            squares = TV.Fma(phi[e], phi[e], squares);
                        }

                        var variance = TV.Fma(second[t], keep2, TV.Fma(squares, take2, flush));
                        second[t] = variance;
                        var step = scale / TV.Sqrt(variance);
                        for (var e = t; e < t + span; e += stride)
                        {
                            var mean = TV.Fma(first[e], keep1, TV.Fma(phi[e], take1, flush)) - flush;
                            first[e] = mean;
                            x[e] = TV.Fma(mean, step, x[e]);
                        }
                    }
                }
            }
        }
    }
}
