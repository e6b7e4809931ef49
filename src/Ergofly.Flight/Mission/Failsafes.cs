namespace Ergofly.Flight;

/// <summary>In order of severity.</summary>
public enum FailsafeAction
{
    None,
    Warn,
    Hold,
    Land,
    Stop,
}

public sealed record FailsafeSettings
{
    /// <summary>Land once the battery has stayed under this, in volts under load.</summary>
    public float LowBatteryVolts { get; init; } = 3.2f;

    /// <summary>Refuse to take off with less, in volts at rest.</summary>
    public float TakeoffVolts { get; init; } = 3.7f;
}

/// <summary>What the failsafes look at.</summary>
internal readonly record struct Health(double PoseAgeSeconds, float BatteryVolts, bool SolverFailed);

/// <summary>A table of rules and nothing else: health and time go in, and the most severe action comes out.</summary>
internal sealed class Failsafes(FailsafeSettings settings)
{
    private const double Never = double.PositiveInfinity;

    private readonly Rule[] _rules =
    [
        new(Cause.StalePose, FailsafeAction.Hold, RaiseAfter: 0, ClearAfter: 0.3, health => health.PoseAgeSeconds > 0.25),
        new(Cause.LinkLost, FailsafeAction.Land, RaiseAfter: 0, ClearAfter: Never, health => health.PoseAgeSeconds > 1),
        new(Cause.LowBattery, FailsafeAction.Land, RaiseAfter: 3, ClearAfter: Never, health => health.BatteryVolts < settings.LowBatteryVolts),
        new(Cause.SolverFailed, FailsafeAction.Land, RaiseAfter: 1, ClearAfter: Never, health => health.SolverFailed),
    ];

    public void Reset()
    {
        foreach (var rule in _rules)
        {
            (rule.Holds, rule.IsRaised) = (false, false);
        }
    }

    public (FailsafeAction Action, Cause Cause) Update(double now, in Health health)
    {
        var worst = (Action: FailsafeAction.None, Cause: Cause.None);
        foreach (var rule in _rules)
        {
            if (rule.Condition(health) != rule.Holds)
            {
                (rule.Holds, rule.Since) = (!rule.Holds, now);
            }

            if (now - rule.Since >= (rule.Holds ? rule.RaiseAfter : rule.ClearAfter))
            {
                rule.IsRaised = rule.Holds;
            }

            worst = rule.IsRaised && rule.Action > worst.Action ? (rule.Action, rule.Cause) : worst;
        }

        return worst;
    }

    /// <param name="RaiseAfter">Seconds for which the condition must hold.</param>
    /// <param name="ClearAfter">Seconds for which it must then be gone.</param>
    private sealed record Rule(Cause Cause, FailsafeAction Action, double RaiseAfter, double ClearAfter, Func<Health, bool> Condition)
    {
        public bool Holds { get; set; }

        public double Since { get; set; }

        public bool IsRaised { get; set; }
    }
}
