namespace Ergofly.Flight;

/// <summary>A target from the feed or a learnt map, on its way to the control thread.</summary>
public sealed class FedTarget(int count)
{
    public double[] Coefficients { get; } = new double[count];

    /// <summary>False to go back to the config's target.</summary>
    public bool IsSet { get; set; }

    public double Time { get; set; }

    /// <summary>Hands a copy of a target to another thread.</summary>
    public static void Publish(LatestValue<FedTarget> slot, ReadOnlySpan<double> coefficients, bool isSet, double time)
    {
        coefficients.CopyTo(slot.Draft.Coefficients);
        slot.Draft.IsSet = isSet;
        slot.Draft.Time = time;
        slot.Publish();
    }

    /// <inheritdoc cref="Publish"/>
    public void PublishTo(LatestValue<FedTarget> slot) => Publish(slot, Coefficients, IsSet, Time);
}
