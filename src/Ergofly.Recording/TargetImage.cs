using Ergofly.Planning;
using StbImageWriteSharp;

namespace Ergofly.Recording;

internal static class TargetImage
{
    /// <summary>The target seen along the third axis, as a PNG in a data URI. x runs to the right and the given axis upward.</summary>
    public static string DataUri(Target target, int upAxis)
    {
        var (side, layers) = (target.Grid.Side, target.Grid.Count / (target.Grid.Side * target.Grid.Side));
        var density = new double[side * side];
        for (var cell = 0; cell < target.Grid.Count; cell++)
        {
            var up = upAxis == 1 ? cell / layers % side : cell % layers;
            density[((side - 1 - up) * side) + (cell / layers / side)] += target.Masses[cell];
        }

        // A target that is the same almost everywhere gets a light tint: full colour would say nothing and hide the path.
        var top = Math.Max(Math.Max(density.Max(), 4 * density.Average()), double.Epsilon);
        var rgb = density.SelectMany(value =>
        {
            var colour = Vector3.Lerp(new(250, 252, 254), new(43, 123, 186), (float)Math.Pow(value / top, 0.8));
            return new[] { (byte)colour.X, (byte)colour.Y, (byte)colour.Z };
        });
        using var png = new MemoryStream();
        new ImageWriter().WritePng(rgb.ToArray(), side, side, ColorComponents.RedGreenBlue, png);
        return "data:image/png;base64," + Convert.ToBase64String(png.ToArray());
    }
}
