using Ergofly.Flight;
using Ergofly.Planning;

namespace Ergofly.Config;

/// <param name="IsValid">False if the workspace is a stand-in for one that had errors.</param>
/// <param name="ObstacleNames">For messages, in the order of <paramref name="Obstacles"/>.</param>
internal sealed record Space(Workspace Workspace, bool IsValid, Obstacle[] Obstacles, string[] ObstacleNames)
{
    /// <summary>The lengths that a point may have.</summary>
    public int[] PointLengths => IsValid ? [Workspace.Dims] : [2, 3];

    public static Vector3 Point(float[] numbers, float z) => new(numbers[0], numbers[1], numbers.Length > 2 ? numbers[2] : z);
}

/// <summary>Reads [workspace] and [[obstacle]].</summary>
internal static class SpaceReader
{
    private const int MostObstacles = FlightSettings.MostObstacles;

    private enum Shape
    {
        Sphere,
        Cylinder,
        Box,
    }

    public static Space Read(Section root)
    {
        var section = root.Table("workspace");
        var (min, max) = ReadCorners(section, 2, 3);
        var workspace = Workspace.Flat(Vector2.Zero, Vector2.One, 1);
        if (min.Length == 2)
        {
            var altitude = section.Single("altitude", 1, new(FlightSettings.LowestHeight, 10_000, "metres"));
            workspace = section.IsValid ? Workspace.Flat(new(min), new(max), altitude) : workspace;
        }
        else if (!section.IsValid)
        {
            section.Mention("altitude");
        }
        else if (section.Mention("altitude"))
        {
            section.Error("altitude", "belongs to a flat workspace. Remove it, or give min and max two numbers each.");
        }
        else if (max[2] < 2 * FlightSettings.LowestHeight)
        {
            section.Error(
                "max", $"leaves no height to fly in. Write a z of at least {2 * FlightSettings.LowestHeight}; the floor is at 0.");
        }
        else
        {
            workspace = new Workspace(3, new(min), new(max));
        }

        var obstacles = ReadObstacles(root, workspace, section.IsValid);
        return new Space(workspace, section.IsValid, [.. obstacles.Select(item => item.Shape)], [.. obstacles.Select(item => item.Name)]);
    }

    /// <summary>The tables called obstacle in a table.</summary>
    public static List<(Obstacle Shape, string Name)> ReadObstacles(Section parent, Workspace workspace, bool workspaceIsValid)
    {
        var obstacles = new List<(Obstacle Shape, string Name)>();
        foreach (var table in parent.Tables("obstacle", MostObstacles))
        {
            var found = table.Has("file") ? table.File("file", file => obstacles.Count > MostObstacles ? [] : ObstacleFile.Read(file))
                : [(ReadObstacle(table, workspace, workspaceIsValid), table.Path)];
            obstacles.AddRange(table.IsValid ? found! : []);
        }

        if (obstacles.Count > MostObstacles)
        {
            parent.Error(
                "obstacle", $"there are at least {obstacles.Count}, and the limit is {MostObstacles}. Merge small ones into boxes.");
            obstacles.Clear();
        }

        return obstacles;
    }

    /// <summary>The keys min and max. With two numbers each, the box has full height.</summary>
    public static Obstacle ReadBox(Section table)
    {
        var (min, max) = ReadCorners(table, 2, 3);
        if (!table.IsValid)
        {
            return default;
        }

        return min.Length == 2 ? Obstacle.Box(new Vector2(min), new(max)) : Obstacle.Box(new Vector3(min), new(max));
    }

    /// <summary>The keys min and max, of equal length and in order.</summary>
    public static (float[] Min, float[] Max) ReadCorners(Section section, params int[] lengths)
    {
        var min = section.Numbers("min", null, Interval.Coordinate, lengths);
        var max = section.Numbers("max", null, Interval.Coordinate, section.IsValid ? [min.Length] : lengths);
        var inverted = section.IsValid ? Enumerable.Range(0, min.Length).Where(axis => max[axis] - min[axis] < 0.0009f).ToList() : [];
        if (inverted is [var first, ..])
        {
            section.Error("max",
                $"{"xyz"[first]} = {max[first]} is not above min's {min[first]}. Write the lower corner as min and the upper as max.");
        }

        return (min, max);
    }

    private static Obstacle ReadObstacle(Section table, Workspace workspace, bool workspaceIsValid)
    {
        var shape = table.Choice<Shape>("shape", null);
        if (!table.IsValid)
        {
            table.IgnoreRest();
            return default;
        }

        if (shape == Shape.Box)
        {
            return ReadBox(table);
        }

        // In a flat workspace a sphere with no height is a disc, which nothing flies over or under.
        int[] lengths = shape == Shape.Cylinder ? [2] : workspace.Dims == 3 && workspaceIsValid ? [3] : [2, 3];
        var center = table.Numbers("center", null, Interval.Coordinate, lengths);
        var radius = table.Single("radius", null, Interval.Length);
        return center.Length == 2 ? Obstacle.Cylinder(new(center), radius) : Obstacle.Sphere(new(center), radius);
    }
}
