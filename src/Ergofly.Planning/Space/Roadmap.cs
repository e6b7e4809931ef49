namespace Ergofly.Planning;

/// <summary>
/// A few hundred places spread through free space, with the shortest clear way between every two worked out in advance. Building
/// it allocates; using it does not, so the control thread can lay routes round walls.
/// </summary>
public sealed class Roadmap
{
    internal const int MostNodes = LatticeNodes + (LatticeNodes / 2) + MostCorners;

    private const int LatticeNodes = 220, MostCorners = 80;

    private readonly Vector3[] _nodes;
    private readonly float[] _distances;
    private readonly short[] _next;

    /// <param name="clearance">From the vehicle's centre to any surface.</param>
    public Roadmap(Workspace bounds, ReadOnlySpan<Obstacle> obstacles, float clearance)
    {
        var all = obstacles.ToArray();
        var lattice = Lattice(bounds, out var spacing).Where(point => Obstacle.Nearest(all, point) > clearance).ToList();

        // A lattice can miss a doorway. Shortest ways bend at the corners of boxes, so those are nodes too.
        var corners = all.Where(obstacle => !obstacle.IsRound).OrderByDescending(box => box.HalfSize.X + box.HalfSize.Y)
            .SelectMany(box => Corners(box, 1.2f * clearance, bounds)).Where(point => Obstacle.Nearest(all, point) > clearance)
            .Take(MostCorners);
        _nodes = [.. lattice.Take(MostNodes - MostCorners), .. corners];
        PlaceCount = Math.Min(lattice.Count, MostNodes - MostCorners);
        (_distances, _next) = (new float[Count * Count], new short[Count * Count]);
        Connect(all, clearance, reach: 2.5f * spacing);
    }

    internal int Count => _nodes.Length;

    /// <summary>The first so many nodes are spread evenly, and so can stand for the target around them.</summary>
    internal int PlaceCount { get; }

    internal Vector3 this[int node] => _nodes[node];

    /// <summary>Infinite if there is no way.</summary>
    internal float Distance(int from, int to) => _distances[(from * Count) + to];

    /// <summary>The node to go to next.</summary>
    internal int Towards(int from, int to) => _next[(from * Count) + to];

    /// <returns>The nearest node in plain view; -1 if there is none.</returns>
    internal int Nearest(Vector3 point, ReadOnlySpan<Obstacle> obstacles)
    {
        // Nearest first, so that only a few sight lines are tested.
        const int Attempts = 12;
        var beyond = -1f;
        for (var attempt = 0; attempt < Attempts; attempt++)
        {
            var (nearest, least) = (-1, float.PositiveInfinity);
            for (var node = 0; node < Count; node++)
            {
                var distance = Vector3.DistanceSquared(point, _nodes[node]);
                (nearest, least) = distance > beyond && distance < least ? (node, distance) : (nearest, least);
            }

            if (nearest < 0 || Obstacle.IsClear(obstacles, point, _nodes[nearest], 0))
            {
                return nearest;
            }

            beyond = least;
        }

        return -1;
    }

    private static List<Vector3> Lattice(Workspace bounds, out float spacing)
    {
        Vector3 counts;
        spacing = bounds.Size.Length();
        do
        {
            spacing *= 0.98f;
            counts = Vector3.Max(Vector3.Round(bounds.Size / spacing), Vector3.One);
        }
        while (counts.X * counts.Y * counts.Z < LatticeNodes);

        var (across, up) = ((int)counts.Y, (int)counts.Z);
        return [.. Enumerable.Range(0, (int)counts.X * across * up)
            .Select(i =>
                bounds.Min + (new Vector3((i / up / across) + 0.5f, (i / up % across) + 0.5f, (i % up) + 0.5f) * bounds.Size / counts))];
    }

    private static IEnumerable<Vector3> Corners(Obstacle box, float gap, Workspace bounds) => Enumerable.Range(0, 4).Select(corner =>
        bounds.Clamp((box.Center + ((box.HalfSize + new Vector3(gap)) * new Vector3((corner & 1) * 2 - 1, (corner & 2) - 1, 0))) with
        {
            Z = box.IsFullHeight ? (bounds.Min.Z + bounds.Max.Z) / 2 : box.Center.Z,
        }));

    /// <summary>Joins neighbours that see each other, then runs Floyd and Warshall's algorithm.</summary>
    private void Connect(Obstacle[] obstacles, float clearance, float reach)
    {
        Array.Fill(_distances, float.PositiveInfinity);
        for (var a = 0; a < Count; a++)
        {
            var near = Array.FindAll(obstacles, obstacle => obstacle.Distance(_nodes[a]) < reach + clearance);
            for (var b = a; b < Count; b++)
            {
                if (Vector3.Distance(_nodes[a], _nodes[b]) is var length && length < reach
                    && Obstacle.IsClear(near, _nodes[a], _nodes[b], 0.9f * clearance))
                {
                    (_distances[(a * Count) + b], _next[(a * Count) + b]) = (length, (short)b);
                    (_distances[(b * Count) + a], _next[(b * Count) + a]) = (length, (short)a);
                }
            }
        }

        for (var via = 0; via < Count; via++)
        {
            var onward = _distances.AsSpan(via * Count, Count);
            for (var from = 0; from < Count; from++)
            {
                var row = _distances.AsSpan(from * Count, onward.Length);
                var (first, hop) = (row[via], _next[(from * Count) + via]);
                for (var to = 0; to < row.Length && float.IsFinite(first); to++)
                {
                    if (first + onward[to] < row[to])
                    {
                        (row[to], _next[(from * Count) + to]) = (first + onward[to], hop);
                    }
                }
            }
        }
    }
}
