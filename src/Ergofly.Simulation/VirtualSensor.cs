using Ergofly.Planning;

namespace Ergofly.Simulation;

/// <param name="Variable">The log variable that it appears as.</param>
/// <param name="Field">The true value at a place.</param>
/// <param name="Noise">A standard deviation.</param>
public sealed record VirtualSensorSettings(string Variable, Func<Vector3, float> Field, float Noise);

/// <summary>Measures a field at the drone's true position.</summary>
internal sealed class VirtualSensor(VirtualSensorSettings settings, Airframe airframe, Random random)
{
    private float _last;

    public string Variable => settings.Variable;

    public bool IsStuck { get; set; }

    public bool IsBroken { get; set; }

    public double Read() =>
        IsBroken ? double.NaN : IsStuck ? _last : _last = settings.Field(airframe.Position) + (settings.Noise * random.NextGaussian());
}
