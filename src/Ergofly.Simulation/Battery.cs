namespace Ergofly.Simulation;

/// <summary>
/// A one-cell lithium battery: a plateau, a knee near the end, and sag under load. Nothing on board lands when it runs out.
/// </summary>
internal sealed class Battery(double hoverSeconds)
{
    private const float HoverThrottle = 0.55f;
    private const float HoverSagVolts = 0.4f;

    private float _load;

    /// <summary>1 when full. It goes on below 0 as the cell collapses.</summary>
    public double Charge { get; set; } = 1;

    public float ExtraSag { get; set; }

    public float Volts =>
        MathF.Max(0, (float)(3.65 + (0.5 * Charge) - (0.3 * Math.Exp(-Charge / 0.05))) - (HoverSagVolts * _load) - ExtraSag);

    /// <summary>The share of the commanded thrust that the rotors still give.</summary>
    public float Strength => Charge > 0 ? 1 : Math.Clamp(1 + (10 * (float)Charge), 0, 1);

    public void Drain(Vector4 throttle, float seconds)
    {
        _load = Vector4.Sum(throttle) / (4 * HoverThrottle);
        Charge -= _load * seconds / hoverSeconds;
    }
}
