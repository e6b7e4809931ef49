using System.Runtime.CompilerServices;

namespace Ergofly.Planning;

/// <summary>
/// Weight times the squared excess of each step's length over a limit, in metres; or, for acceleration, of each change from one
/// step to the next, with the path at rest before its start and after its end.
/// </summary>
internal sealed class MotionCost : IPathCost
{
    private readonly ParticleSet _shape;
    private readonly AlignedBuffer _forces;
    private readonly bool _secondOrder;

    private MotionCost(PathSet paths, float limit, bool secondOrder) =>
        (_shape, _forces, Limit, _secondOrder) = (paths.Positions, new AlignedBuffer(3 * paths.Positions.Stride), limit, secondOrder);

    public float Weight { get; set; } = 1;

    /// <summary>In metres: the length of a step, or of the change between two.</summary>
    internal float Limit { get; set; }

    public static MotionCost Speed(PathSet paths, float metresPerSecond) =>
        new(paths, metresPerSecond * paths.Times[1], secondOrder: false);

    public static MotionCost Acceleration(PathSet paths, float metresPerSecondSquared) =>
        new(paths, metresPerSecondSquared * paths.Times[1] * paths.Times[1], secondOrder: true);

    public void AddTo(PathSet paths)
    {
        _shape.RequireShapeOf(paths.Positions);
        Simd.Run(_shape.Width, new Kernel(this, paths));
    }

    private readonly unsafe struct Kernel(MotionCost cost, PathSet paths) : IVectorKernel
    {
        [MethodImpl(Simd.Kernel)]
        public void Run<TV>()
            where TV : unmanaged, ILanes<TV>
        {
            int stride = paths.Positions.Stride, dims = paths.Workspace.Dims;
            float* forces = cost._forces.Pointer, segments = paths.Positions.SegmentMask.Pointer;
            for (var i = 0; i < paths.Count; i++)
            {
                TV sum = default;
                for (var t = 0; t < paths.Points; t += TV.Count)
                {
                    var x = paths.Positions.Pointer(i) + t;
                    var motion = new Triple<TV>(
                        Difference<TV>(x, segments + t),
                        dims > 1 ? Difference<TV>(x + stride, segments + t) : default,
                        dims > 2 ? Difference<TV>(x + (2 * stride), segments + t) : default);
                    var length = TV.Max(TV.Sqrt(Triple<TV>.Dot(motion, motion)), TV.All(cost.Limit));
                    var excess = length - TV.All(cost.Limit);
                    sum = TV.Fma(excess, excess, sum);
                    (motion * (excess * TV.All(2 * cost.Weight) / length)).Store(forces + t, stride, dims);
                }

                paths.Costs[i] += cost.Weight * TV.Sum(sum);
                for (var row = 0; row < dims * stride; row += stride)
                {
                    for (var t = 0; t < paths.Points; t += TV.Count)
                    {
                        // The second difference is its own transpose.
                        var force = forces + row + t;
                        var slope = cost._secondOrder
                            ? Difference<TV>(force, segments + t)
                            : (TV.Load(force - 1) & TV.Load(segments + t - 1)) - TV.Load(force);
                        LaneMath.AddTo(paths.Gradient.Pointer(i) + row + t, slope);
                    }
                }
            }
        }

        [MethodImpl(Simd.Inline)]
        private TV Difference<TV>(float* x, float* segments)
            where TV : unmanaged, ILanes<TV>
        {
            var ahead = (TV.Load(x + 1) - TV.Load(x)) & TV.Load(segments);
            return cost._secondOrder ? ahead - ((TV.Load(x) - TV.Load(x - 1)) & TV.Load(segments - 1)) : ahead;
        }
    }
}
