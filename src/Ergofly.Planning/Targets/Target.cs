namespace Ergofly.Planning;

/// <summary>One piece of a map of what matters: a measure over space.</summary>
public interface ITargetPart
{
    /// <summary>Adds the mass that lies in each cell.</summary>
    void AddMasses(CellGrid grid, Span<double> masses);
}

/// <summary>
/// The distribution that the search should match: the sum of its parts, less what lies outside the workspace or inside an
/// obstacle, scaled to mass 1.
/// </summary>
public sealed class Target
{
    /// <summary>With less than this share of its mass left, a target is only the tail of something that cannot be visited.</summary>
    internal const double LeastUsefulShare = 0.01;

    private readonly double[] _masses;
    private readonly double[] _coefficients;

    /// <param name="parts">None means uniform.</param>
    public Target(Basis basis, params IEnumerable<ITargetPart> parts)
        : this(basis, parts, [])
    {
    }

    /// <exception cref="ArgumentException">No mass is left. The message says why, as a remark on the target.</exception>
    public Target(Basis basis, IEnumerable<ITargetPart> parts, ReadOnlySpan<Obstacle> obstacles)
    {
        var workspace = basis.Workspace;
        List<ITargetPart> list = [.. parts.DefaultIfEmpty(new UniformBox(workspace.Min, workspace.Max))];
        Basis = basis;
        Grid = new CellGrid(workspace, workspace.Dims == 3 ? Math.Max(64, 2 * basis.Modes) : 256);
        _masses = new double[Grid.Count];
        list.ForEach(part => part.AddMasses(Grid, _masses));
        var inside = _masses.Sum();
        var distances = Grid.Distances(obstacles, reach: 1e-6f);
        for (var cell = 0; cell < _masses.Length; cell++)
        {
            _masses[cell] = distances[cell] < 0 ? 0 : _masses[cell];
        }

        var left = _masses.Sum();
        if (!(left > LeastUsefulShare * inside))
        {
            throw new ArgumentException(inside > 0 ? "lies wholly inside obstacles" : "has no weight inside the workspace");
        }

        // Gaussians that nothing cuts are integrated exactly. Everything else is as fine as the grid.
        _coefficients = new double[basis.Count];
        if (left == inside && list.TrueForAll(part => part is GaussianPeak))
        {
            list.Cast<GaussianPeak>().ToList()
                .ForEach(peak => GaussianPeak.AddCoefficients(basis, peak.Mean, peak.Sigma, peak.Weight, _coefficients));
        }
        else
        {
            basis.AddCells(Grid, _masses, _coefficients);
        }

        Scale(_coefficients, 1 / _coefficients[0]);
        Scale(_masses, 1 / left);
    }

    public Basis Basis { get; }

    public CellGrid Grid { get; }

    public ReadOnlySpan<double> Coefficients => _coefficients;

    /// <summary>The share of time that should be spent in each cell of <see cref="Grid"/>.</summary>
    public ReadOnlySpan<double> Masses => _masses;

    /// <summary>The share of the mass that a body of a given radius can come within about that radius of.</summary>
    internal double ReachableShare(ReadOnlyMemory<Obstacle> obstacles, float radius, Vector3 start)
    {
        var space = new FreeSpace(Grid, obstacles, radius, start);
        var near = Grid.Distances(obstacles.Span, radius + Grid.CellSize.Length());

        // Cells that hug an obstacle are never entered, whichever side they are on, so they do not vote.
        var open = Enumerable.Range(0, Grid.Count).Where(cell => near[cell] > radius).ToList();
        var total = open.Sum(cell => _masses[cell]);
        return total > 0 ? open.Where(space.IsCellReachable).Sum(cell => _masses[cell]) / total : 1;
    }

    private static void Scale(Span<double> values, double factor)
    {
        foreach (ref var value in values)
        {
            value *= factor;
        }
    }
}
