namespace Ergofly.Planning;

/// <summary>One piece of a map of what matters: a measure over the workspace.</summary>
public interface ITargetPart
{
    /// <summary>Adds the integral of each mode against the part of this measure that lies in the workspace.</summary>
    void AddCoefficients(Basis basis, Span<double> coefficients);

    /// <summary>Mass per unit of area or volume.</summary>
    double Density(Workspace workspace, Vector3 point);
}

/// <summary>The distribution that the search should match: the sum of its parts, cut off at the workspace and scaled to mass 1.</summary>
public sealed class Target
{
    private readonly ITargetPart[] _parts;
    private readonly double[] _coefficients;
    private readonly double _mass;

    /// <param name="parts">None means uniform.</param>
    /// <exception cref="ArgumentException">The parts have no mass in the workspace.</exception>
    public Target(Basis basis, params IEnumerable<ITargetPart> parts)
    {
        Basis = basis;
        _parts = [.. parts];
        _coefficients = new double[basis.Count];
        _coefficients[0] = _parts.Length == 0 ? 1 : 0;
        foreach (var part in _parts)
        {
            part.AddCoefficients(basis, _coefficients);
        }

        _mass = _coefficients[0];
        if (!(_mass > 0))
        {
            throw new ArgumentException("The target has no mass inside the workspace.", nameof(parts));
        }

        foreach (ref var coefficient in _coefficients.AsSpan())
        {
            coefficient /= _mass;
        }
    }

    public Basis Basis { get; }

    public ReadOnlySpan<double> Coefficients => _coefficients;

    /// <summary>Proportional to the time that should be spent at a point.</summary>
    public double Density(Vector3 point) => _parts.Length == 0 ? 1 : _parts.Sum(part => part.Density(Basis.Workspace, point)) / _mass;
}
