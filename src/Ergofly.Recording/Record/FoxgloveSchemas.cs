namespace Ergofly.Recording;

/// <summary>The JSON schemas of Foxglove's well-known messages, as far as Ergofly fills them in. Foxglove goes by their names.</summary>
internal static class FoxgloveSchemas
{
    private const string Number = """{"type":"number"}""", Whole = """{"type":"integer"}""", Text = """{"type":"string"}""",
        Flag = """{"type":"boolean"}""";

    private static readonly string Time = Table(("sec", Whole), ("nsec", Whole));
    private static readonly string Vector = Table(("x", Number), ("y", Number), ("z", Number));
    private static readonly string Colour = Table(("r", Number), ("g", Number), ("b", Number), ("a", Number));
    private static readonly string Placement =
        Table(("position", Vector), ("orientation", Table(("x", Number), ("y", Number), ("z", Number), ("w", Number))));
    private static readonly string Solid = Table(("pose", Placement), ("size", Vector), ("color", Colour));
    private static readonly string Unused = List(Table());

    private static readonly string Line = Table(
        ("type", Whole), ("pose", Placement), ("thickness", Number), ("scale_invariant", Flag), ("points", List(Vector)), ("color", Colour),
        ("colors", List(Colour)), ("indices", List(Whole)));

    private static readonly string Entity = Table(
        ("timestamp", Time), ("frame_id", Text), ("id", Text), ("lifetime", Time), ("frame_locked", Flag), ("metadata", Unused),
        ("arrows", Unused),
        ("cubes", List(Solid)), ("spheres", List(Solid)),
        ("cylinders",
            List(Table(("pose", Placement), ("size", Vector), ("bottom_scale", Number), ("top_scale", Number), ("color", Colour)))),
        ("lines", List(Line)), ("triangles", Unused), ("texts", Unused), ("models", Unused));

    public static McapSchema Pose { get; } = Named("PoseInFrame", ("timestamp", Time), ("frame_id", Text), ("pose", Placement));

    public static McapSchema Scene { get; } = Named("SceneUpdate", ("deletions", Unused), ("entities", List(Entity)));

    public static McapSchema Log { get; } =
        Named("Log", ("timestamp", Time), ("level", Whole), ("message", Text), ("name", Text), ("file", Text), ("line", Whole));

    private static McapSchema Named(string name, params (string, string)[] members) =>
        new($"foxglove.{name}", "jsonschema", Table(members), "json");

    private static string List(string item) => $$"""{"type":"array","items":{{item}}}""";

    private static string Table(params (string Name, string Schema)[] members) =>
        """{"type":"object","properties":{""" + string.Join(',', members.Select(member => $"\"{member.Name}\":{member.Schema}")) + "}}";
}
