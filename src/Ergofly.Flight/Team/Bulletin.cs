namespace Ergofly.Flight;

/// <summary>Time spent, or to be spent, as the sum over it of each mode.</summary>
internal sealed class Visits(int modes)
{
    public double Seconds { get; set; }

    public double[] Sums { get; } = new double[modes];

    public void Clear()
    {
        Seconds = 0;
        Array.Clear(Sums);
    }

    public void Add(Visits other, double factor = 1) => Add(other.Sums, factor, other.Seconds * factor);

    public void Add(ReadOnlySpan<double> values, double factor, double seconds)
    {
        Seconds += seconds;
        var sums = Sums.AsSpan(0, seconds > 0 ? values.Length : 0);
        for (var k = 0; k < sums.Length; k++)
        {
            sums[k] += factor * values[k];
        }
    }
}

/// <summary>How far ahead a plan is taken.</summary>
internal enum Horizon
{
    Short,
    FirstPass,
    Mission,
}

/// <summary>Where a drone is, as its teammates need to know it.</summary>
/// <param name="PoseTime">Of the last position that could be steered by; negative infinity if there has been none.</param>
/// <param name="Stop">Where braking now would end.</param>
/// <param name="Intent">The velocity that its plan has over the next second.</param>
/// <param name="IsPushing">Others have held it up, and those that rank after it must make way.</param>
internal readonly record struct Whereabouts(
    double Time, double PoseTime, Phase Phase, float Radius, Vector3 Position, Vector3 Velocity, Vector3 Stop, Vector3 Intent,
    bool IsPushing);

/// <summary>What one drone tells the others at each tick.</summary>
internal sealed class Bulletin(int modes)
{
    public Whereabouts Whereabouts { get; set; } = new() { PoseTime = double.NegativeInfinity };

    /// <summary>Numbers the searches, so that one that has begun anew is not mixed with the last.</summary>
    public int Search { get; set; }

    /// <summary>The team's clock.</summary>
    public double SearchSeconds { get; set; }

    public Visits Flown { get; } = new(modes);

    /// <summary>Its chosen plans, by <see cref="Horizon"/>.</summary>
    public Visits[] Planned { get; } = [new(modes), new(modes), new(modes)];
}
