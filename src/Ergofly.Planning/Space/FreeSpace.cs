namespace Ergofly.Planning;

/// <summary>
/// Where a body can go from a start without coming too near an obstacle, found on a grid. Gaps under a cell wide may be missed.
/// </summary>
internal sealed class FreeSpace
{
    private const int Unseen = -1;

    private readonly CellGrid _grid;
    private readonly ReadOnlyMemory<Obstacle> _obstacles;
    private readonly float _clearance;
    private readonly float[] _distances;
    private readonly bool[] _reachable;
    private readonly int[] _cameFrom;
    private readonly int[] _queue;

    /// <param name="clearance">From the body's centre to any surface.</param>
    public FreeSpace(CellGrid grid, ReadOnlyMemory<Obstacle> obstacles, float clearance, Vector3 start)
    {
        (_grid, _obstacles, _clearance) = (grid, obstacles, clearance);
        _distances = grid.Distances(obstacles.Span, clearance + grid.CellSize.Length());
        (_cameFrom, _queue) = (new int[grid.Count], new int[grid.Count]);
        Flood(EntryCell(start), until: Unseen);
        _reachable = Array.ConvertAll(_cameFrom, from => from != Unseen);
    }

    public bool IsReachable(Vector3 point) => EntryCell(point) is var cell and not Unseen && _reachable[cell];

    /// <summary>The corners of a short clear way between two points, both included; null if there is none.</summary>
    public List<Vector3>? Route(Vector3 from, Vector3 to)
    {
        if (IsClear(from, to))
        {
            return [from, to];
        }

        var first = EntryCell(from);
        if (first == Unseen || !Flood(EntryCell(to), until: first))
        {
            return null;
        }

        List<Vector3> walk = [from, _grid.Center(first)];
        for (var cell = first; _cameFrom[cell] != cell; cell = _cameFrom[cell])
        {
            walk.Add(_grid.Center(_cameFrom[cell]));
        }

        // One pass overshoots each corner, and a pass the other way takes that back.
        return PullTight(PullTight([.. walk, to]));
    }

    internal bool IsCellReachable(int cell) => _reachable[cell];

    /// <summary>Walks a way backwards, keeping a corner only where the view from the last one is cut off.</summary>
    private List<Vector3> PullTight(List<Vector3> way)
    {
        List<Vector3> route = [way[^1]];
        var last = way[^1];
        for (var leg = way.Count - 1; leg > 0; leg--)
        {
            var count = 2 + (int)(Vector3.Distance(way[leg], way[leg - 1]) / _grid.CellSize.Length());
            foreach (var next in Polyline.Resample([way[leg], way[leg - 1]], count).Skip(1))
            {
                if (!IsClear(route[^1], next))
                {
                    route.Add(last);
                }

                last = next;
            }
        }

        return [.. route, way[0]];
    }

    /// <summary>An end that is itself inside the clearance may leave it, but go no deeper.</summary>
    private bool IsClear(Vector3 from, Vector3 to)
    {
        var ends = MathF.Min(Obstacle.Nearest(_obstacles.Span, from), Obstacle.Nearest(_obstacles.Span, to));
        return ends > 0 && Obstacle.IsClear(_obstacles.Span, from, to, 0.99f * MathF.Min(_clearance, ends));
    }

    /// <summary>The free cell at a point, or else the nearest one in plain view of it.</summary>
    private int EntryCell(Vector3 point)
    {
        const int Rings = 12;
        var step = Vector3.Max(_grid.CellSize, new Vector3(_clearance / 4));
        for (var i = 0; i < 27 * Rings; i++)
        {
            var cell = _grid.CellAt(point + (new Vector3((i % 3) - 1, (i / 3 % 3) - 1, (i / 9 % 3) - 1) * step * (i / 27)));
            if (_distances[cell] > _clearance && IsClear(point, _grid.Center(cell)))
            {
                return cell;
            }
        }

        return Unseen;
    }

    /// <summary>Breadth first over neighbouring cells, noting where each was reached from.</summary>
    private bool Flood(int source, int until)
    {
        Array.Fill(_cameFrom, Unseen);
        if (source == Unseen)
        {
            return false;
        }

        var (side, size, count) = (_grid.Side, _grid.CellSize, 1);
        _cameFrom[source] = _queue[0] = source;
        for (var head = 0; head < count && _queue[head] != until; head++)
        {
            var cell = _queue[head];
            for (int axis = _grid.Workspace.Dims - 1, stride = 1; axis >= 0; axis--, stride *= side)
            {
                var index = cell / stride % side;
                for (var next = index > 0
                    ? cell - stride
                    : cell + stride; next <= (index < side - 1 ? cell + stride : cell); next += 2 * stride)
                {
                    if (_cameFrom[next] == Unseen && _distances[next] > _clearance && !IsWalled(cell, next, size[axis]))
                    {
                        _cameFrom[next] = cell;
                        _queue[count++] = next;
                    }
                }
            }
        }

        return until != Unseen && _cameFrom[until] != Unseen;
    }

    /// <summary>A thin wall can pass between two free cells, if both are near something.</summary>
    private bool IsWalled(int a, int b, float apart) =>
        _distances[a] + _distances[b] < apart + _clearance
            && !Obstacle.IsClear(_obstacles.Span, _grid.Center(a), _grid.Center(b), (_clearance / 2) + (apart / 1000));
}
