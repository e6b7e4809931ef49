using System.Runtime.CompilerServices;

namespace Ergofly.Planning;

internal static class UnitBall
{
    /// <summary>Shortens the vector formed by each step's channels (three at most) to length 1 where it is longer.</summary>
    public static void Project(ParticleSet controls) => Simd.Run(controls.Width, new Kernel(controls));

    private readonly unsafe struct Kernel(ParticleSet controls) : IVectorKernel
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
