using Ergofly.Flight;

namespace Ergofly.Recording;

/// <summary>Counts and extremes over one drone's airborne ticks.</summary>
public sealed class FlightTally
{
    /// <summary>Smaller corrections, in m/s, are the filter trimming rather than overriding.</summary>
    private const float NoticeableCorrection = 0.05f;

    private const float LargeTrackingError = 0.3f;

    private long _overridden, _cutShort, _astray;
    private double _linkSum;

    public long Ticks { get; private set; }

    public float LeastClearance { get; private set; } = float.PositiveInfinity;

    public float TopSpeed { get; private set; }

    public float LeastVolts { get; private set; } = float.NaN;

    public DurationHistogram TickTimes { get; } = new();

    /// <summary>The share of ticks in which the safety filter overrode the plan.</summary>
    public double FilterShare => (double)_overridden / Ticks;

    /// <summary>The share in which the solver's time ran out before its iterations did.</summary>
    public double CutShortShare => (double)_cutShort / Ticks;

    /// <summary>The share with a large tracking error.</summary>
    public double AstrayShare => (double)_astray / Ticks;

    public double MeanLinkQuality => _linkSum / Ticks;

    public static bool IsOverridden(in TickRecord tick) => tick.Correction > NoticeableCorrection;

    public void Add(JournalEntry entry)
    {
        var tick = entry.Tick;
        if (!tick.Phase.IsAirborne())
        {
            return;
        }

        Ticks++;
        _overridden += IsOverridden(tick) ? 1 : 0;
        _cutShort += tick.Phase == Phase.Search && entry.Input.Grants >= 0 ? 1 : 0;
        _astray += tick.TrackingError > LargeTrackingError ? 1 : 0;
        _linkSum += tick.LinkQuality;
        (LeastClearance, TopSpeed) = (float.MinNumber(LeastClearance, tick.Clearance), float.MaxNumber(TopSpeed, tick.Velocity.Length()));
        LeastVolts = float.MinNumber(LeastVolts, tick.BatteryVolts);
        TickTimes.Add(tick.TickMicroseconds);
    }
}
