using System.Runtime.CompilerServices;

namespace Ergofly.Planning;

/// <summary>Moves particles back within limits.</summary>
internal static class Projection
{
    /// <summary>Shortens the vector formed by each step's channels (three at most) to length 1 where it is longer.</summary>
    public static void OntoUnitBall(ParticleSet controls) => Simd.Run(controls.Width, new Ball(controls));

    public static void OntoRange(ParticleSet set, int channel, float low, float high) =>
        Simd.Run(set.Width, new Range(set, channel, low, high));

    private readonly unsafe struct Range(ParticleSet set, int channel, float low, float high) : IVectorKernel
    {
        [MethodImpl(Simd.Kernel)]
        public void Run<TV>()
            where TV : unmanaged, ILanes<TV>
        {
            for (var i = 0; i < set.Count; i++)
            {
                var row = set.Pointer(i) + (channel * set.Stride);
                for (var t = 0; t < set.Steps; t += TV.Count)
                {
                    (TV.Min(TV.Max(TV.Load(row + t), TV.All(low)), TV.All(high)) & TV.Load(set.StepMask.Pointer + t)).Store(row + t);
                }
            }
        }
    }

    private readonly unsafe struct Ball(ParticleSet controls) : IVectorKernel
    {
        [MethodImpl(Simd.Kernel)]
        public void Run<TV>()
            where TV : unmanaged, ILanes<TV>
        {
            var one = TV.All(1);
            for (var i = 0; i < controls.Count; i++)
            {
                for (var t = 0; t < controls.Steps; t += TV.Count)
                {
                    var rows = controls.Pointer(i) + t;
                    var u = Triple<TV>.Load(rows, controls.Stride, controls.Channels, default);
                    (u * (one / TV.Sqrt(TV.Max(Triple<TV>.Dot(u, u), one)))).Store(rows, controls.Stride, controls.Channels);
                }
            }
        }
    }
}
