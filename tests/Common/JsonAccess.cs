using System.Text.Json;

namespace Ergofly.Tests;

internal static class JsonAccess
{
    public static double Number(this JsonElement json, string name) => json.GetProperty(name).GetDouble();

    public static string Text(this JsonElement json, string name) => json.GetProperty(name).GetString()!;
}
