namespace Ergofly.Flight;

/// <summary>Thins ticks out to one in each period. One that comes a hair early still passes, or every period would slip by one.</summary>
public sealed class Throttle(double seconds)
{
    private const double ToleranceSeconds = 1e-3;

    private double _next;

    public bool IsDue(double now) => now >= _next;

    public void Restart(double now) => _next = now + seconds - ToleranceSeconds;

    /// <summary>If it is due, the next period begins.</summary>
    public bool TryPass(double now)
    {
        if (!IsDue(now))
        {
            return false;
        }

        Restart(now);
        return true;
    }
}
