using Ergofly.Planning;

namespace Ergofly.Flight;

/// <summary>
/// Two classic ways to search, kept for comparison. They know nothing of obstacles, and leave those to the safety filter.
/// </summary>
internal static class Baselines
{
    /// <summary>Spectral multiscale coverage (Mathew and Mezic 2011): full speed down the slope of the coverage error.</summary>
    /// <param name="scratch">One value per mode.</param>
    public static Vector3 Spectral(Coverage flown, ReadOnlySpan<double> target, Vector3 position, float speed, Span<double> scratch)
    {
        var basis = flown.Basis;
        for (var k = 0; k < scratch.Length; k++)
        {
            scratch[k] = basis.Weights[k] * (flown.Coefficients[k] - target[k]);
        }

        var slope = Vector3.Zero;
        for (var axis = 0; axis < basis.Workspace.Dims; axis++)
        {
            var nudge = Vector3.Zero.WithElement(axis, 1e-3f * basis.Workspace.Size[axis]);
            slope[axis] = (float)(basis.Evaluate(scratch, position + nudge) - basis.Evaluate(scratch, position - nudge)) / nudge[axis];
        }

        return slope.Length() > 0 ? -speed * Vector3.Normalize(slope) : new Vector3(speed, 0, 0);
    }

    /// <summary>Where a sweep is that covers the bounds once, in lanes as close as its length allows. It ignores the target.</summary>
    /// <param name="share">Of the sweep that is done.</param>
    public static Vector3 Lawnmower(Workspace bounds, float length, double share)
    {
        var size = bounds.Size;
        var layers = bounds.Dims == 3 ? Math.Max(1, (int)MathF.Round(MathF.Sqrt(length / size.X * size.Z / size.Y))) : 1;
        var lanes = Math.Max(1, (int)(((length / layers) - size.Y) / size.X));
        var done = Math.Clamp(share, 0, 0.999999) * lanes * layers;
        var (layer, lane) = Math.DivRem((int)done, lanes);
        var along = (float)(done % 1);
        var at = new Vector3(
            (int)done % 2 == 0 ? along : 1 - along, ((layer % 2 == 0 ? lane : lanes - 1 - lane) + 0.5f) / lanes, (layer + 0.5f) / layers);
        return bounds.Min + (at * size);
    }
}
