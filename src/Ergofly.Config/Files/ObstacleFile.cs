using Ergofly.Planning;

namespace Ergofly.Config;

/// <summary>A CSV file of obstacles, one a row.</summary>
internal static class ObstacleFile
{
    public static List<(Obstacle Shape, string Name)> Read(InputFile file)
    {
        var table = new CsvTable(file)
            .FindHeader("x,y,radius", "shape", "x", "y", "z", "radius", "min_x", "min_y", "min_z", "max_x", "max_y", "max_z");
        return [.. table.Rows.Select(row => (ReadRow(table, row), $"the obstacle at {Path.GetFileName(file.Path)}:{row.Line}"))];
    }

    private static Obstacle ReadRow(CsvTable table, CsvRow row)
    {
        bool Has(string column) => table.Text(row, column).Length > 0;
        float At(string column) => table.Number(row, column, Interval.Coordinate);
        var shape = Has("shape") ? table.Text(row, "shape").ToLowerInvariant() : Has("min_x") ? "box" : Has("z") ? "sphere" : "cylinder";
        switch (shape)
        {
            case "cylinder":
                return Obstacle.Cylinder(new(At("x"), At("y")), table.Number(row, "radius", Interval.Length));
            case "sphere":
                return Obstacle.Sphere(new(At("x"), At("y"), At("z")), table.Number(row, "radius", Interval.Length));
            case "box":
                Vector2 min = new(At("min_x"), At("min_y")), max = new(At("max_x"), At("max_y"));
                var box = Has("min_z") || Has("max_z")
                    ? Obstacle.Box(new Vector3(min, At("min_z")), new Vector3(max, At("max_z")))
                    : Obstacle.Box(min, max);
                return Vector3.GreaterThanAll(box.HalfSize, Vector3.Zero)
                    ? box
                    : throw table.Error(row.Line, "each max must be above its min.");
            default:
                throw table.Error(row.Line, $"shape is {ConfigNode.Format(shape)}. Write sphere, cylinder or box.");
        }
    }
}
