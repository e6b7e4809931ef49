using System.Text.Json;

namespace Ergofly.Tests;

internal sealed partial record Result(int Code, string Output, string Errors)
{
    public JsonElement Json => JsonDocument.Parse(Output).RootElement;
}

internal static class Summaries
{
    /// <summary>Asserts on a summary that every drone is on the floor, whole, and able to fly again.</summary>
    public static void AssertLandedUnlocked(this JsonElement summary) => Assert.All(summary.GetProperty("drones").EnumerateArray(), drone =>
    {
        Assert.All(["locked", "crashed", "airborne"], flag => Assert.False(drone.GetProperty(flag).GetBoolean(), flag));
        Assert.InRange(drone.Number("touchdown_speed"), 0.01, 0.7);
    });
}
