namespace Ergofly.Planning;

/// <summary>
/// The cosine modes k in {0 .. Modes-1}^Dims, last axis fastest, orthonormal on the workspace mapped to the unit box.
/// This is the float64 side: targets and flown history. <see cref="ErgodicCost"/> is the float32 side.
/// </summary>
public sealed class Basis
{
    /// <summary>Keeps the per-axis tables on the stack.</summary>
    public const int MaxModes = 128;

    private readonly double[] _weights;
    private readonly double[] _inverseNorms;

    public Basis(Workspace workspace, int modes)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(modes);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(modes, MaxModes);
        (Workspace, Modes) = (workspace, modes);
        Count = (int)Math.Pow(modes, workspace.Dims);
        _weights = new double[Count];
        _inverseNorms = new double[Count];
        for (var index = 0; index < Count; index++)
        {
            var k = Mode(index);
            var length = Math.Sqrt(k.LengthSquared());
            _weights[index] = Math.Pow(1 + length, -(workspace.Dims + 1) / 2.0);
            _inverseNorms[index] = Math.Pow(2, Vector3.Sum(Vector3.Min(k, Vector3.One)) / 2.0);
        }
    }

    public Workspace Workspace { get; }

    /// <summary>Modes on each axis.</summary>
    public int Modes { get; }

    public int Count { get; }

    /// <summary>Lambda_k, which makes coarse errors count for more than fine ones.</summary>
    public ReadOnlySpan<double> Weights => _weights;

    /// <summary>1 / h_k.</summary>
    internal ReadOnlySpan<double> InverseNorms => _inverseNorms;

    /// <summary>The ergodic metric between two sets of coefficients.</summary>
    public double Metric(ReadOnlySpan<double> coefficients, ReadOnlySpan<double> target)
    {
        var metric = 0.0;
        for (var k = 0; k < Count; k++)
        {
            metric += _weights[k] * (coefficients[k] - target[k]) * (coefficients[k] - target[k]);
        }

        return metric;
    }

    /// <summary>Adds weight * F_k(point) to every coefficient.</summary>
    public void AddPoint(Vector3 point, double weight, Span<double> coefficients)
    {
        Span<double> tables = stackalloc double[Workspace.Dims * Modes];
        FillTables(point, tables);
        AddProduct(tables, weight, coefficients);
    }

    /// <summary>The sum of coefficient times F_k(point): the function that the coefficients describe.</summary>
    public double Evaluate(ReadOnlySpan<double> coefficients, Vector3 point)
    {
        Span<double> tables = stackalloc double[Workspace.Dims * Modes];
        FillTables(point, tables);
        var inner = tables[^Modes..];
        var total = 0.0;
        for (var row = 0; row < Count / Modes; row++)
        {
            var values = coefficients.Slice(row * Modes, inner.Length);
            var norms = _inverseNorms.AsSpan(row * Modes, inner.Length);
            var sum = 0.0;
            for (var k = 0; k < inner.Length; k++)
            {
                sum += values[k] * inner[k] * norms[k];
            }

            total += sum * RowFactor(tables, row);
        }

        return total;
    }

    /// <summary>cos(k pi x) for k = 0, 1, ..., by the Chebyshev recurrence.</summary>
    internal static void Cosines(double x, Span<double> table)
    {
        var first = double.CosPi(x);
        var (before, current) = (first, 1.0);
        for (var k = 0; k < table.Length; k++)
        {
            table[k] = current;
            (before, current) = (current, (2 * first * current) - before);
        }
    }

    /// <summary>Adds the coefficients of masses that are each spread evenly over their cell.</summary>
    internal void AddCells(CellGrid grid, double[] masses, Span<double> coefficients)
    {
        double side = grid.Side;
        int[] shape = [.. Enumerable.Repeat(grid.Side, Workspace.Dims)];
        for (var axis = 0; axis < Workspace.Dims; axis++)
        {
            masses = AxisMap.Apply(masses, shape, axis, Modes, (k, cell) =>
                k == 0 ? 1 : (double.SinPi(k * (cell + 1) / side) - double.SinPi(k * cell / side)) * side / (k * Math.PI));
        }

        for (var k = 0; k < Count; k++)
        {
            coefficients[k] += masses[k] * _inverseNorms[k];
        }
    }

    internal double Unit(double position, int axis) => (position - Workspace.Min[axis]) / Workspace.Size[axis];

    /// <summary>The frequency of a mode on each axis.</summary>
    internal Vector3 Mode(int index)
    {
        var k = Vector3.Zero;
        for (var axis = Workspace.Dims - 1; axis >= 0; axis--, index /= Modes)
        {
            k[axis] = index % Modes;
        }

        return k;
    }

    /// <summary>Adds the coefficients of a separable measure, given its integral against cos(k pi x) on each axis in turn.</summary>
    internal void AddProduct(ReadOnlySpan<double> tables, double weight, Span<double> coefficients)
    {
        var dims = Workspace.Dims;
        var inner = tables.Slice((dims - 1) * Modes, Modes);
        for (var row = 0; row < Count / Modes; row++)
        {
            var factor = weight * RowFactor(tables, row);
            var sums = coefficients.Slice(row * Modes, inner.Length);
            var norms = _inverseNorms.AsSpan(row * Modes, inner.Length);
            for (var k = 0; k < inner.Length; k++)
            {
                sums[k] += factor * inner[k] * norms[k];
            }
        }
    }

    private void FillTables(Vector3 point, Span<double> tables)
    {
        for (var axis = 0; axis < Workspace.Dims; axis++)
        {
            Cosines(Unit(point[axis], axis), tables.Slice(axis * Modes, Modes));
        }
    }

    /// <summary>The product over all axes but the last.</summary>
    private double RowFactor(ReadOnlySpan<double> tables, int row) =>
        Workspace.Dims switch { 1 => 1, 2 => tables[row], _ => tables[row / Modes] * tables[Modes + (row % Modes)] };
}
