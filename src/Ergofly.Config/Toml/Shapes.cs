using System.Text.Json.Nodes;

namespace Ergofly.Config;

/// <summary>What a key accepts, as a JSON Schema. Each is made only when the schema is asked for.</summary>
internal static class Shapes
{
    public static Func<JsonObject> Plain(string type) => () => new JsonObject { ["type"] = type };

    /// <summary>JSON has no infinity, so an endless side has no limit.</summary>
    public static Func<JsonObject> Number(Interval range, string type = "number") => () => new JsonObject(
        new (string Name, double Value)[] { ("minimum", range.Min), ("maximum", range.Max) }
            .Where(limit => double.IsFinite(limit.Value))
            .Select(limit => KeyValuePair.Create(limit.Name, (JsonNode?)limit.Value))
            .Prepend(new("type", type)));

    public static Func<JsonObject> OneOf(IEnumerable<string> names) =>
        () => new JsonObject { ["enum"] = new JsonArray([.. names.Select(name => (JsonNode)name)]) };

    /// <param name="least">With 1, a bare item will do too.</param>
    public static Func<JsonObject> List(Func<JsonObject> item, int least, int most) => () =>
    {
        var list = new JsonObject { ["type"] = "array", ["items"] = item(), ["minItems"] = least, ["maxItems"] = most };
        return least > 1 ? list : new JsonObject { ["anyOf"] = new JsonArray(item(), list) };
    };
}
