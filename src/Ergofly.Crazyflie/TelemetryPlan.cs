namespace Ergofly.Crazyflie;

/// <summary>What a drone is asked to stream. Older firmware keeps only periods that are multiples of 10 ms.</summary>
/// <param name="SensorVariable">One more log variable, as group.name; null for none.</param>
public sealed record TelemetryPlan(int PoseMilliseconds = 10, string? SensorVariable = null, int SensorMilliseconds = 100)
{
    internal const int StatusMilliseconds = 100, StationsMilliseconds = 200;

    /// <summary>From the drone, replies to keep-alives included.</summary>
    public double PacketsPerSecond => (1000.0 / PoseMilliseconds) + (1000.0 / StatusMilliseconds) + (1000.0 / StationsMilliseconds)
        + (1 / CrazyflieClient.KeepAliveSeconds) + (SensorVariable is null ? 0 : 1000.0 / SensorMilliseconds);
}
