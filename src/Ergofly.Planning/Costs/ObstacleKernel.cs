using System.Runtime.CompilerServices;

namespace Ergofly.Planning;

/// <summary>The arithmetic of <see cref="ObstacleCost"/>, with a path's segments across the lanes.</summary>
internal readonly unsafe struct ObstacleKernel(
    PathSet paths, Obstacle[] obstacles, int count, ObstacleIndex index, ObstacleCost owner, AlignedBuffer[] scratch, float[] depths)
        : ISharedKernel
{
    /// <summary>Drift widens the clearance for this long: by then the plan has been remade around what the obstacle really did.</summary>
    private const float DriftSeconds = 0.5f;

    /// <summary>A moving obstacle this far ahead counts a quarter.</summary>
    private const float FadeSeconds = 1f;
    private const float Tiny = 1e-12f;
    private const int Bisections = 7;

    [MethodImpl(Simd.Kernel)]
    public void Run<TV>(Share share)
        where TV : unmanaged, ILanes<TV>
    {
        int stride = paths.Positions.Stride, dims = paths.Workspace.Dims;
        var ends = scratch[share.Index].Pointer;
        for (var (i, end) = share.Of(paths.Count); i < end; i++)
        {
            var gradient = paths.Gradient.Pointer(i);
            for (var t = 0; t < paths.Points; t += TV.Count)
            {
                AddSegments<TV>(i, t, ends);
            }

            // A segment pushes on both its ends. The far end's part waits in scratch, to be added one step along.
            for (var axis = 0; axis < dims; axis++)
            {
                for (var t = 0; t < paths.Points; t += TV.Count)
                {
                    var push = TV.Load(ends + (axis * stride) + t - 1) & TV.Load(paths.Positions.SegmentMask.Pointer + t - 1);
                    LaneMath.AddTo(gradient + (axis * stride) + t, push);
                }
            }
        }
    }

    [MethodImpl(Simd.Kernel)]
    private void AddSegments<TV>(int path, int t, float* ends)
        where TV : unmanaged, ILanes<TV>
    {
        int stride = paths.Positions.Stride, dims = paths.Workspace.Dims;
        var live = TV.Load(paths.Positions.SegmentMask.Pointer + t);
        var x = paths.Positions.Pointer(path) + t;
        var start = Triple<TV>.Load(x, stride, dims, paths.Workspace.Min);
        var span = (Triple<TV>.Load(x + 1, stride, dims, paths.Workspace.Min) - start) & live;
        var time = TV.Load(paths.TimeBuffer.Pointer + t);
        var duration = (TV.Load(paths.TimeBuffer.Pointer + t + 1) - time) & live;
        var length = TV.Sqrt(Triple<TV>.Dot(span, span));
        var driftTime = TV.Min(time, TV.All(DriftSeconds));

        Triple<TV> total = default, onEnd = default;
        TV cost = default, deepest = default;
        var touched = false;
        var (clearance, weight, isForeseen) = (owner.Clearance, owner.Weight, paths.Times[t] < owner.ForesightSeconds);

        // A ball around these segments, to find the obstacles that are worth a closer look.
        var last = Math.Min(t + TV.Count, paths.Points - 1);
        var middle = Triple<TV>.All(paths.Point(path, (t + last) / 2));
        var offset = (start - middle) & live;
        var radius = TV.All(LaneMath.Largest(TV.Sqrt(Triple<TV>.Dot(offset, offset)) + length) + clearance + Tiny);
        var until = TV.All(paths.Times[last]);
        var near = 0u;
        for (var first = -TV.Count; ; near &= near - 1)
        {
            while (near == 0 && (first += TV.Count) < count)
            {
                near = index.Near(first, middle, radius, until);
            }

            var next = first + BitOperations.TrailingZeroCount(near);
            if (next >= count)
            {
                break;
            }

            ref readonly var obstacle = ref obstacles[next];
            if (obstacle.Moves && !isForeseen)
            {
                continue;
            }

            var velocity = Triple<TV>.All(obstacle.Velocity);
            var from = start - Triple<TV>.All(obstacle.Center) - (velocity * time);
            var half = Triple<TV>.All(obstacle.HalfSize);
            var keep = TV.Fma(TV.All(obstacle.Drift), driftTime, TV.All(clearance + obstacle.Radius));

            // Most obstacles are far from most segments: those cost a dozen instructions and no square root.
            var gap = Triple<TV>.Max(Triple<TV>.Abs(from) - half, default);
            var reach = TV.Fma(TV.All(Vector3.Sum(Vector3.Abs(obstacle.Velocity))), duration, keep + length);
            if (TV.LessBits(Triple<TV>.Dot(gap, gap), (reach * reach) & live) == 0)
            {
                continue;
            }

            touched = true;
            var along = span - (velocity * duration);
            var share = obstacle.IsRound ? ClosestToRound(from, along, obstacle.IsFullHeight) : ClosestToBox(from, along, half);
            var depth = TV.Max(keep - Distance(from + (along * share), half, out var normal), default) & live;
            var fade = obstacle.Moves ? TV.All(FadeSeconds) / (TV.All(FadeSeconds) + (time * time)) : TV.All(1);
            depth *= fade;
            cost = TV.Fma(depth, depth, cost);
            deepest = TV.Max(deepest, depth);

            // The closest point is a minimum along the segment, so its own movement adds nothing to the gradient.
            var push = normal * (depth * fade * TV.All(-2 * weight));
            total += push;
            onEnd += push * share;
        }

        onEnd.Store(ends + t, stride, dims);
        if (touched)
        {
            var gradient = paths.Gradient.Pointer(path) + t;
            (Triple<TV>.Load(gradient, stride, dims, default) + total - onEnd).Store(gradient, stride, dims);
            paths.Costs[path] += weight * TV.Sum(cost);
            depths[path] = MathF.Max(depths[path], LaneMath.Largest(deepest));
        }
    }

    [MethodImpl(Simd.Inline)]
    private static TV ClosestToRound<TV>(Triple<TV> from, Triple<TV> along, bool fullHeight)
        where TV : unmanaged, ILanes<TV>
    {
        var flat = new Triple<TV>(along.X, along.Y, fullHeight ? default : along.Z);
        var share = (default(TV) - Triple<TV>.Dot(from, flat)) / (Triple<TV>.Dot(flat, flat) + TV.All(Tiny));
        return TV.Min(TV.Max(share, default), TV.All(1));
    }

    /// <summary>The distance is convex along a segment, so the sign of its slope says which half holds the minimum.</summary>
    [MethodImpl(Simd.Kernel)]
    private static TV ClosestToBox<TV>(Triple<TV> from, Triple<TV> along, Triple<TV> half)
        where TV : unmanaged, ILanes<TV>
    {
        var share = TV.All(0.5f);
        var step = 0.25f;
        for (var round = 0; round < Bisections; round++, step /= 2)
        {
            Distance(from + (along * share), half, out var normal);
            share += TV.Select(TV.Less(Triple<TV>.Dot(normal, along), default), TV.All(step), TV.All(-step));
        }

        return share;
    }

    /// <summary>Signed distance from a box at the origin, and the direction in which it grows.</summary>
    [MethodImpl(Simd.Inline)]
    private static TV Distance<TV>(Triple<TV> point, Triple<TV> half, out Triple<TV> normal)
        where TV : unmanaged, ILanes<TV>
    {
        var gap = Triple<TV>.Abs(point) - half;
        var beyond = Triple<TV>.Max(gap, default);
        var outside = TV.Sqrt(Triple<TV>.Dot(beyond, beyond));
        var nearestFace = TV.Max(gap.X, TV.Max(gap.Y, gap.Z));
        var isOutside = TV.Less(default, nearestFace);
        TV one = TV.All(1), sign = TV.All(-0f), inverse = one / (outside + TV.All(Tiny));
        normal = new Triple<TV>(
            TV.Select(isOutside, beyond.X * inverse, TV.Select(TV.Less(gap.X, nearestFace), default, one)) ^ (point.X & sign),
            TV.Select(isOutside, beyond.Y * inverse, TV.Select(TV.Less(gap.Y, nearestFace), default, one)) ^ (point.Y & sign),
            TV.Select(isOutside, beyond.Z * inverse, TV.Select(TV.Less(gap.Z, nearestFace), default, one)) ^ (point.Z & sign));
        return TV.Select(isOutside, outside, nearestFace);
    }
}
