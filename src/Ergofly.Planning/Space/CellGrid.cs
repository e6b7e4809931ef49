namespace Ergofly.Planning;

/// <summary>The workspace cut into equal cells, <see cref="Side"/> on each of its axes, numbered with the last axis fastest.</summary>
public sealed class CellGrid
{
    public CellGrid(Workspace workspace, int side)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(side);
        (Workspace, Side) = (workspace, side);
        Count = checked((int)Math.Pow(side, workspace.Dims));
    }

    public Workspace Workspace { get; }

    public int Side { get; }

    public int Count { get; }

    public Vector3 CellSize => Workspace.Size / Side;

    /// <summary>The cell that holds a point, or the nearest to it.</summary>
    public int CellAt(Vector3 point)
    {
        var cell = 0;
        for (var axis = 0; axis < Workspace.Dims; axis++)
        {
            cell = (cell * Side) + IndexAlong(axis, point[axis]);
        }

        return cell;
    }

    public Vector3 Center(int cell)
    {
        var center = Workspace.Min;
        for (var axis = Workspace.Dims - 1; axis >= 0; axis--, cell /= Side)
        {
            center[axis] += ((cell % Side) + 0.5f) * CellSize[axis];
        }

        return center;
    }

    /// <summary>Adds the mass of a measure that is a product over the axes.</summary>
    /// <param name="massBelow">For an axis and a coordinate, the share of that axis's factor that lies below it.</param>
    public void AddSeparable(Func<int, double, double> massBelow, double weight, Span<double> masses)
    {
        var shares = new double[3][];
        for (var axis = 0; axis < 3; axis++)
        {
            var below = Enumerable.Range(0, axis < Workspace.Dims ? Side + 1 : 0).Select(edge => massBelow(axis, Edge(axis, edge)))
                .ToArray();
            shares[axis] = axis < Workspace.Dims ? [.. below.Zip(below.Skip(1), (from, to) => Math.Max(to - from, 0))] : [1];
        }

        for (var row = 0; row < shares[0].Length * shares[1].Length; row++)
        {
            var factor = weight * shares[0][row / shares[1].Length] * shares[1][row % shares[1].Length];
            for (var z = 0; z < shares[2].Length && factor > 0; z++)
            {
                masses[(row * shares[2].Length) + z] += factor * shares[2][z];
            }
        }
    }

    internal double Edge(int axis, int index) => Workspace.Min[axis] + ((double)Workspace.Size[axis] * index / Side);

    /// <summary>For each cell, the distance from its centre to the nearest obstacle, or <paramref name="reach"/> if that is less.</summary>
    internal float[] Distances(ReadOnlySpan<Obstacle> obstacles, float reach)
    {
        var distances = new float[Count];
        Array.Fill(distances, reach);
        foreach (var obstacle in obstacles)
        {
            var half = obstacle.HalfSize + new Vector3(obstacle.Radius + reach);
            (int From, int To) Span(int axis) => axis < Workspace.Dims
                ? (IndexAlong(axis, (obstacle.Center - half)[axis]), IndexAlong(axis, (obstacle.Center + half)[axis]))
                : (0, 0);
            var (xs, ys, zs) = (Span(0), Span(1), Span(2));
            int rows = Workspace.Dims > 1 ? Side : 1, layers = Workspace.Dims > 2 ? Side : 1;
            for (var x = xs.From; x <= xs.To; x++)
            {
                for (var y = ys.From; y <= ys.To; y++)
                {
                    for (var z = zs.From; z <= zs.To; z++)
                    {
                        ref var distance = ref distances[(((x * rows) + y) * layers) + z];
                        distance =
                            MathF.Min(distance, obstacle.Distance(Workspace.Min + (new Vector3(x + 0.5f, y + 0.5f, z + 0.5f) * CellSize)));
                    }
                }
            }
        }

        return distances;
    }

    private int IndexAlong(int axis, float coordinate) =>
        (int)Math.Clamp((coordinate - Workspace.Min[axis]) / Workspace.Size[axis] * Side, 0, Side - 1);
}
