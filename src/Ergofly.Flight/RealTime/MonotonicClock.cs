namespace Ergofly.Flight;

/// <summary>Seconds since this clock was made, with sleeps to absolute deadlines so that lateness never adds up.</summary>
public sealed class MonotonicClock
{
    private const long Billion = 1_000_000_000;

    private readonly long _origin = Nanoseconds();

    public double Now => (double)(Nanoseconds() - _origin) / Billion;

    public void SleepUntil(double seconds)
    {
        var (whole, part) = Math.DivRem(_origin + (long)(seconds * Billion), Billion);
        int error;
        do
        {
            error = Libc.Sleep(Libc.ClockMonotonic, Libc.AbsoluteTime, new Libc.Timespec(whole, part), 0);
        }
        while (error == Libc.Interrupted);
    }

    private static long Nanoseconds()
    {
        // It fails only for an unknown clock or a bad address.
        _ = Libc.GetTime(Libc.ClockMonotonic, out var time);
        return (time.Seconds * Billion) + time.Nanoseconds;
    }
}
