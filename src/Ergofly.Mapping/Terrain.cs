namespace Ergofly.Mapping;

/// <summary>A grid of values over a rectangle, as a simulated sensor sees it: by the nearest cell.</summary>
/// <param name="Values">Row after row. The first row lies at Min.Y, and the first column at Min.X.</param>
public sealed record Terrain(IReadOnlyList<float> Values, int Columns, Vector2 Min, Vector2 Max)
{
    public float At(Vector3 position)
    {
        var (share, rows) = ((position.AsVector2() - Min) / (Max - Min), Values.Count / Columns);
        return Values[(Math.Clamp((int)(share.Y * rows), 0, rows - 1) * Columns) + Math.Clamp((int)(share.X * Columns), 0, Columns - 1)];
    }
}
