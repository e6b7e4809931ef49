using System.Text.Json;

namespace Ergofly.Crazyflie.Tests;

/// <summary>Bytes recorded from cflib.</summary>
internal static class Vectors
{
    public static JsonElement All { get; } = Repository.Json("crtp-vectors.json");

    public static List<JsonElement> Named(string list, string name)
    {
        var found = All.GetProperty(list).EnumerateArray().Where(vector => vector.Text("name") == name).ToList();
        Assert.NotEmpty(found);
        return found;
    }

    public static int Int(this JsonElement json, string name) => json.GetProperty(name).GetInt32();

    public static float Float(this JsonElement json, string name) => (float)json.GetProperty(name).GetDouble();

    public static float[] Floats(this JsonElement json, string name) =>
        [.. json.GetProperty(name).EnumerateArray().Select(item => (float)item.GetDouble())];

    public static List<string> Texts(this JsonElement json, string name) =>
        [.. json.GetProperty(name).EnumerateArray().Select(item => item.GetString()!)];

    public static CrtpPacket Packet(string hex)
    {
        Assert.True(CrtpPacket.TryParse(Convert.FromHexString(hex), out var packet));
        return packet;
    }

    public static ValueKind Kind(string type) => type switch
    {
        "float" => ValueKind.F32,
        "FP16" => ValueKind.F16,
        _ => Enum.Parse<ValueKind>((type[0] == 'u' ? "U" : "I") + string.Concat(type.Where(char.IsDigit))),
    };
}
