using Ergofly.Planning;
using StbImageWriteSharp;

namespace Ergofly.Recording;

internal static class TargetImage
{
    private const int Pixels = 128, Layers = 16;

    /// <summary>The target seen along the third axis, as a PNG in a data URI. x runs to the right and the given axis upward.</summary>
    public static string DataUri(Target target, int upAxis)
    {
        var workspace = target.Basis.Workspace;
        var layers = workspace.Dims == 3 ? Layers : 1;
        var density = new double[Pixels * Pixels];
        for (var i = 0; i < density.Length * layers; i++)
        {
            var (layer, pixel) = Math.DivRem(i, density.Length);
            var share = new Vector3(((pixel % Pixels) + 0.5f) / Pixels, 0, 0);
            share[upAxis] = 1 - (((pixel / Pixels) + 0.5f) / Pixels);
            share[3 - upAxis] = (layer + 0.5f) / layers;
            density[pixel] += target.Density(workspace.Min + (share * workspace.Size));
        }

        // A target that is the same almost everywhere gets a light tint: full colour would say nothing and hide the path.
        var top = Math.Max(Math.Max(density.Max(), 4 * density.Average()), double.Epsilon);
        var rgb = density.SelectMany(value =>
        {
            var colour = Vector3.Lerp(new(250, 252, 254), new(43, 123, 186), (float)Math.Pow(value / top, 0.8));
            return new[] { (byte)colour.X, (byte)colour.Y, (byte)colour.Z };
        });
        using var png = new MemoryStream();
        new ImageWriter().WritePng(rgb.ToArray(), Pixels, Pixels, ColorComponents.RedGreenBlue, png);
        return "data:image/png;base64," + Convert.ToBase64String(png.ToArray());
    }
}
