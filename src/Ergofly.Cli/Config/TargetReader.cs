using Ergofly.Planning;

namespace Ergofly.Cli;

/// <summary>Reads [target].</summary>
internal static class TargetReader
{
    private const int MostParts = 1000;

    public static List<ITargetPart> ReadParts(Section target, Space space)
    {
        var parts = new List<ITargetPart>();
        foreach (var table in target.Tables("gaussian", MostParts))
        {
            var mean = table.Numbers("mean", null, Interval.Coordinate, space.PointLengths);
            var sigma = table.Numbers("sigma", null, Interval.Length, [1, .. space.PointLengths]);
            var weight = table.Number("weight", 1, new(0, 1e12));
            parts.Add(new GaussianPeak(Space.Point(mean, 0), sigma is [var all] ? new Vector3(all) : Space.Point(sigma, 1), weight));
            if (!table.IsValid)
            {
                parts.RemoveAt(parts.Count - 1);
            }
        }

        return parts;
    }

    public static Target Combine(Section root, Section target, List<ITargetPart> parts, Basis basis, Space space)
    {
        try
        {
            return new Target(basis, space.IsValid && target.IsValid ? parts : []);
        }
        catch (ArgumentException)
        {
            root.Error("target", "has no weight inside the workspace. Move it inside, and give it a weight above 0.");
            return new Target(basis);
        }
    }
}
