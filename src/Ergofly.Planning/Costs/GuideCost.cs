using System.Runtime.CompilerServices;

namespace Ergofly.Planning;

/// <summary>
/// Weight times each point's distance from a guide path at the same moment. It is quadratic within a softness and linear beyond, so a
/// guide that runs through an obstacle pulls no harder for being far.
/// </summary>
internal sealed class GuideCost(PathSet shape) : IPathCost
{
    public PathSet Guide { get; } = new(shape.Workspace, 1, shape.Points, 1, shape.Positions.Width);

    public float Weight { get; set; }

    /// <summary>In metres.</summary>
    public float Softness { get; set; } = 1;

    public void AddTo(PathSet paths)
    {
        shape.Positions.RequireShapeOf(paths.Positions);
        if (Weight > 0)
        {
            Simd.Run(paths.Positions.Width, new Kernel(this, paths));
        }
    }

    private readonly unsafe struct Kernel(GuideCost cost, PathSet paths) : IVectorKernel
    {
        [MethodImpl(Simd.Kernel)]
        public void Run<TV>()
            where TV : unmanaged, ILanes<TV>
        {
            int stride = paths.Positions.Stride, dims = paths.Workspace.Dims;
            var softness = TV.All(cost.Softness);
            for (var i = 0; i < paths.Count; i++)
            {
                TV sum = default;
                for (var t = 0; t < paths.Points; t += TV.Count)
                {
                    var gap = Triple<TV>.Load(paths.Positions.Pointer(i) + t, stride, dims, default) - Triple<TV>.Load(
                        cost.Guide.Positions.Pointer(0) + t, stride, dims, default);
                    var distance = TV.Sqrt(TV.Fma(softness, softness, Triple<TV>.Dot(gap, gap)));
                    var gradient = paths.Gradient.Pointer(i) + t;
                    (Triple<TV>.Load(gradient, stride, dims, default) + (gap * (TV.All(cost.Weight) / distance)))
                        .Store(gradient, stride, dims);
                    sum += distance - softness;
                }

                paths.Costs[i] += cost.Weight * TV.Sum(sum);
            }
        }
    }
}
