namespace Ergofly.Planning;

/// <summary>An axis-aligned Gaussian of mass <paramref name="Weight"/>. What falls outside the workspace is lost.</summary>
public sealed record GaussianPeak(Vector3 Mean, Vector3 Sigma, double Weight = 1) : ITargetPart
{
    /// <summary>Beyond this many standard deviations the density is below 1e-13 of its peak.</summary>
    private const double Reach = 8;
    private const int SimpsonIntervals = 1024;

    public void AddMasses(CellGrid grid, Span<double> masses) =>
        grid.AddSeparable((axis, x) => ShareBelow((x - Mean[axis]) / Sigma[axis]), Weight, masses);

    /// <summary>The standard normal distribution function, by the series phi(z) (z + z^3/3 + z^5/15 + ...), within 2e-12.</summary>
    internal static double ShareBelow(double z)
    {
        if (Math.Abs(z) >= Reach - 1)
        {
            return z < 0 ? 0 : 1;
        }

        var sum = 0.0;
        for (var (term, odd) = (z, 3); sum + term != sum; term *= z * z / odd, odd += 2)
        {
            sum += term;
        }

        return 0.5 + (sum * Math.Exp(-z * z / 2) / Math.Sqrt(Math.Tau));
    }

    /// <summary>Adds the exact integral of each mode against the part of a peak that lies in the workspace. It does not allocate.</summary>
    internal static void AddCoefficients(Basis basis, Vector3 mean, Vector3 sigma, double weight, Span<double> coefficients)
    {
        var (workspace, modes) = (basis.Workspace, basis.Modes);
        Span<double> tables = stackalloc double[workspace.Dims * modes], cosines = stackalloc double[modes];
        for (var axis = 0; axis < workspace.Dims; axis++)
        {
            var from = Math.Max(workspace.Min[axis], mean[axis] - (Reach * sigma[axis]));
            var step = (Math.Min(workspace.Max[axis], mean[axis] + (Reach * sigma[axis])) - from) / SimpsonIntervals;
            for (var node = 0; node <= SimpsonIntervals && step > 0; node++)
            {
                var x = from + (node * step);
                var z = (x - mean[axis]) / sigma[axis];
                var mass = Math.Exp(-z * z / 2) / (sigma[axis] * Math.Sqrt(Math.Tau)) * step / 3 * (node is 0 or SimpsonIntervals ? 1
                    : 2 + (2 * (node % 2)));
                Basis.Cosines(basis.Unit(x, axis), cosines);
                for (var k = 0; k < modes; k++)
                {
                    tables[(axis * modes) + k] += mass * cosines[k];
                }
            }
        }

        basis.AddProduct(tables, weight, coefficients);
    }
}
