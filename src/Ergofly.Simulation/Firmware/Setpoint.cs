namespace Ergofly.Simulation;

internal enum AxisMode
{
    Off,
    Position,
    Velocity,
}

/// <summary>What the controller is asked for. The default is motors off; with only the horizontal mode off it flies level.</summary>
internal readonly record struct Setpoint
{
    public AxisMode Horizontal { get; init; }

    public AxisMode Vertical { get; init; }

    public Vector3 Position { get; init; }

    public Vector3 Velocity { get; init; }

    public Vector3 Acceleration { get; init; }

    /// <summary>The horizontal velocity is forward and left rather than x and y.</summary>
    public bool InBodyFrame { get; init; }

    /// <summary>Null to turn at <see cref="YawRateDegrees"/> instead.</summary>
    public float? YawDegrees { get; init; }

    public float YawRateDegrees { get; init; }

    public static Setpoint At(Vector3 position, float? yawDegrees) =>
        new() { Horizontal = AxisMode.Position, Vertical = AxisMode.Position, Position = position, YawDegrees = yawDegrees };
}
