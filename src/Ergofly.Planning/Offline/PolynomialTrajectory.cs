namespace Ergofly.Planning;

/// <param name="Coefficients">For x, y and z: eight each, of t^0 to t^7, with t in seconds from the piece's start.</param>
public sealed record PolynomialPiece(double Seconds, double[][] Coefficients);

/// <summary>
/// Fits a path with pieces of degree 7 that join in position, velocity, acceleration and jerk, as the Crazyflie firmware flies them.
/// </summary>
public static class PolynomialTrajectory
{
    /// <summary>The firmware's 4 KB of trajectory memory holds this many pieces of 132 bytes.</summary>
    public const int FirmwarePieces = 31;

    private const int Order = 4, Band = 2 * Order, MostSplits = 16;

    /// <summary>Row j: the polynomial on [0, 1] whose derivative j % 4 is 1 at end j / 4, and whose other seven end values are 0.</summary>
    private static readonly double[][] Hermite =
    [
        [1, 0, 0, 0, -35, 84, -70, 20],
        [0, 1, 0, 0, -20, 45, -36, 10],
        [0, 0, 0.5, 0, -5, 10, -7.5, 2],
        [0, 0, 0, 1 / 6.0, -2 / 3.0, 1, -2 / 3.0, 1 / 6.0],
        [0, 0, 0, 0, 35, -84, 70, -20],
        [0, 0, 0, 0, -15, 39, -34, 10],
        [0, 0, 0, 0, 2.5, -7, 6.5, -2],
        [0, 0, 0, 0, -1 / 6.0, 0.5, -0.5, 1 / 6.0],
    ];

    /// <summary>
    /// Uses few pieces, starts and ends on the path's ends, and stays within a tolerance of its straight segments at every moment.
    /// </summary>
    public static IReadOnlyList<PolynomialPiece> Fit(IReadOnlyList<Vector3> points, double stepSeconds, double toleranceMetres)
    {
        var path = new TimedPath(points, stepSeconds);
        int[] evenCounts = [4, 8, 12, 16, 22, FirmwarePieces];
        List<double> knots = [];
        for (var round = 0; ; round++)
        {
            knots = round < evenCounts.Length
                ? [.. Enumerable.Range(0, evenCounts[round] + 1).Select(i => path.Seconds * i / evenCounts[round])]
                : knots;
            var pieces = LeastSquares(path, knots);
            var loose = Enumerable.Range(0, pieces.Length).Where(i => Error(path, knots[i], pieces[i]) > toleranceMetres).ToList();
            if (loose.Count == 0 || round == evenCounts.Length + MostSplits)
            {
                return pieces;
            }

            knots = [.. knots.Concat(loose.Select(i => (knots[i] + knots[i + 1]) / 2)).Order()];
        }
    }

    /// <summary>The unknowns are the four derivatives at each knot, so the normal equations are banded.</summary>
    private static PolynomialPiece[] LeastSquares(TimedPath path, List<double> knots)
    {
        const double Pinned = 1e9;
        var count = Order * knots.Count;
        var (matrix, sums) = (new double[count, Band], new double[count, 3]);
        for (var piece = 0; piece < knots.Count - 1; piece++)
        {
            var seconds = knots[piece + 1] - knots[piece];
            foreach (var time in path.Samples(knots[piece], seconds))
            {
                var weight = time == 0 && piece == 0 || time == seconds && piece == knots.Count - 2 ? Pinned : 1;
                var shapes = Hermite.Select((shape, j) => Evaluate(shape, time / seconds) * Math.Pow(seconds, j % Order)).ToArray();
                var point = path.At(knots[piece] + time);
                for (var j = 0; j < Band; j++)
                {
                    for (var k = j; k < Band; k++)
                    {
                        matrix[(Order * piece) + j, k - j] += weight * shapes[j] * shapes[k];
                    }

                    for (var axis = 0; axis < 3; axis++)
                    {
                        sums[(Order * piece) + j, axis] += weight * shapes[j] * point[axis];
                    }
                }
            }
        }

        SolveBanded(matrix, sums);
        return [.. Enumerable.Range(0, knots.Count - 1).Select(piece =>
        {
            var seconds = knots[piece + 1] - knots[piece];
            double Coefficient(int axis, int power) =>
                Enumerable.Range(0, Band)
                    .Sum(j => sums[(Order * piece) + j, axis] * Hermite[j][power] * Math.Pow(seconds, (j % Order) - power));
            return new PolynomialPiece(seconds,
                [.. Enumerable.Range(0, 3).Select(axis => Enumerable.Range(0, Band).Select(power => Coefficient(axis, power)).ToArray())]);
        })];
    }

    /// <summary>
    /// Gaussian elimination on the upper band of a symmetric positive definite matrix. The solution replaces the right-hand sides.
    /// </summary>
    private static void SolveBanded(double[,] matrix, double[,] sides)
    {
        var count = matrix.GetLength(0);
        for (var row = 0; row < count; row++)
        {
            for (var below = 1; below < Band && row + below < count; below++)
            {
                var factor = matrix[row, below] / matrix[row, 0];
                for (var k = below; k < Band; k++)
                {
                    matrix[row + below, k - below] -= factor * matrix[row, k];
                }

                for (var axis = 0; axis < 3; axis++)
                {
                    sides[row + below, axis] -= factor * sides[row, axis];
                }
            }
        }

        for (var entry = (3 * count) - 1; entry >= 0; entry--)
        {
            var (row, axis) = Math.DivRem(entry, 3);
            for (var k = 1; k < Band && row + k < count; k++)
            {
                sides[row, axis] -= matrix[row, k] * sides[row + k, axis];
            }

            sides[row, axis] /= matrix[row, 0];
        }
    }

    private static double Error(TimedPath path, double start, PolynomialPiece piece) => path.Samples(start, piece.Seconds).Max(time =>
        Vector3.Distance(path.At(start + time), new Vector3([.. piece.Coefficients.Select(axis => (float)Evaluate(axis, time))])));

    private static double Evaluate(double[] coefficients, double t)
    {
        var value = 0.0;
        for (var power = coefficients.Length - 1; power >= 0; power--)
        {
            value = (value * t) + coefficients[power];
        }

        return value;
    }

    private sealed record TimedPath(IReadOnlyList<Vector3> Points, double Step)
    {
        public double Seconds => (Points.Count - 1) * Step;

        public Vector3 At(double time)
        {
            var index = Math.Clamp((int)(time / Step), 0, Points.Count - 2);
            return Vector3.Lerp(Points[index], Points[index + 1], (float)((time / Step) - index));
        }

        /// <summary>Times within a piece: evenly spread, and at each of the path's corners, where a fit is furthest off.</summary>
        public IEnumerable<double> Samples(double start, double seconds)
        {
            var even = Math.Max(32, (int)(4 * seconds / Step));
            var first = (int)(start / Step) + 1;
            var corners = Enumerable.Range(first, (int)(seconds / Step) + 1).Select(index => (index * Step) - start)
                .Where(time => time > 0 && time < seconds);
            return Enumerable.Range(0, even).Select(i => seconds * i / even).Append(seconds).Concat(corners);
        }
    }
}
