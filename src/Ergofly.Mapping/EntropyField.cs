using Ergofly.Planning;

namespace Ergofly.Mapping;

/// <summary>
/// The model at 1,000 points that fill the workspace evenly, and the target that its entropy there makes. It does not allocate.
/// </summary>
public sealed class EntropyField
{
    public const int Count = 1000;

    private readonly Basis _basis;
    private readonly Vector3[] _points;
    private readonly double[] _means = new double[Count], _deviations = new double[Count], _priors = new double[Count];

    public EntropyField(Basis basis)
    {
        var workspace = (_basis = basis).Workspace;
        Shape = workspace.Dims == 3 ? (10, 10, 10) : workspace.Size.X >= workspace.Size.Y ? (40, 25, 1) : (25, 40, 1);
        var (columns, rows, layers) = Shape;
        _points = [.. Enumerable.Range(0, Count).Select(i =>
            workspace.Min
                + (workspace.Size * (new Vector3(i % columns, i / columns % rows, i / columns / rows) + new Vector3(0.5f)) / new Vector3(
                    columns, rows, layers)))];
        Array.Fill(_priors, 1);
    }

    /// <summary>The points run along x first, then y, then z.</summary>
    public (int Columns, int Rows, int Layers) Shape { get; }

    public ReadOnlySpan<Vector3> Points => _points;

    public ReadOnlySpan<double> Means => _means;

    public ReadOnlySpan<double> Deviations => _deviations;

    /// <summary>Each point then counts in proportion to a target's mass around it, so not at all inside an obstacle.</summary>
    public void WeighBy(Target prior)
    {
        var (workspace, shape) = (_basis.Workspace, new Vector3(Shape.Columns, Shape.Rows, Shape.Layers));
        Array.Clear(_priors);
        for (var cell = 0; cell < prior.Grid.Count; cell++)
        {
            var at = workspace.Flatten((prior.Grid.Center(cell) - workspace.Min) / workspace.Size * shape);
            _priors[(int)at.X + (Shape.Columns * ((int)at.Y + (Shape.Rows * (int)at.Z)))] += prior.Masses[cell];
        }
    }

    /// <param name="coefficients">Become those of the target.</param>
    public void Update(GaussianProcess model, Span<double> coefficients)
    {
        // Entropy is nearly flat and may be negative, so it is shifted and stretched to run from 0 to 1.
        // The floor keeps a model that is equally unsure everywhere from giving no target at all.
        const double Floor = 1e-6;
        model.Predict(_points, _means, _deviations);
        var (least, most) = (double.PositiveInfinity, 0.0);
        for (var i = 0; i < Count; i++)
        {
            (least, most) = _priors[i] > 0 ? (Math.Min(least, _deviations[i]), Math.Max(most, _deviations[i])) : (least, most);
        }

        coefficients.Clear();
        for (var i = 0; i < Count; i++)
        {
            var entropy = most > least ? Math.Clamp(Math.Log(_deviations[i] / least) / Math.Log(most / least), 0, 1) : 0;
            _basis.AddPoint(_points[i], _priors[i] * (entropy + Floor), coefficients);
        }

        System.Numerics.Tensors.TensorPrimitives.Divide(coefficients, coefficients[0], coefficients);
    }
}
