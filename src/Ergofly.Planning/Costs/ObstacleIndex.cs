using System.Runtime.CompilerServices;

namespace Ergofly.Planning;

/// <summary>The obstacles' bounding boxes, one obstacle to a lane, so that a whole vector of far ones is dismissed at once.</summary>
internal sealed unsafe class ObstacleIndex
{
    private const int Rows = 7;

    private readonly int _stride;
    private readonly AlignedBuffer _rows;

    public ObstacleIndex(int capacity)
    {
        _stride = Simd.RoundUp(Math.Max(capacity, 1), Simd.MaxLanes);
        _rows = new AlignedBuffer(Rows * _stride);
    }

    public void Fill(ReadOnlySpan<Obstacle> obstacles)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(obstacles.Length, _stride, nameof(obstacles));
        var column = _rows.Pointer;
        foreach (ref readonly var obstacle in obstacles)
        {
            Vector3 center = obstacle.Center, half = obstacle.HalfSize + new Vector3(obstacle.Radius);
            (column[0], column[_stride], column[2 * _stride]) = (center.X, center.Y, center.Z);
            (column[3 * _stride], column[4 * _stride], column[5 * _stride]) = (half.X, half.Y, half.Z);
            column[6 * _stride] = obstacle.Velocity.Length() + obstacle.Drift;
            column++;
        }
    }

    /// <summary>
    /// One bit for each obstacle, from the given one on, that may come within a distance of a point within a time. Bits past the last
    /// obstacle mean nothing.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    public uint Near<TV>(int first, Triple<TV> point, TV distance, TV seconds)
        where TV : unmanaged, ILanes<TV>
    {
        var column = _rows.Pointer + first;
        Triple<TV> center = Triple<TV>.Load(column, _stride, 3, default),
            half = Triple<TV>.Load(column + (3 * _stride), _stride, 3, default);
        var gap = Triple<TV>.Max(Triple<TV>.Abs(point - center) - half, default);
        var reach = TV.Fma(TV.Load(column + (6 * _stride)), seconds, distance);
        return (uint)TV.LessBits(Triple<TV>.Dot(gap, gap), reach * reach);
    }
}
