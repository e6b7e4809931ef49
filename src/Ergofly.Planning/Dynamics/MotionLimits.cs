namespace Ergofly.Planning;

/// <param name="Speed">In m/s.</param>
/// <param name="Acceleration">In m/s^2.</param>
public readonly record struct MotionLimits(float Speed, float Acceleration);
