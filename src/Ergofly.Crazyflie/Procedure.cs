namespace Ergofly.Crazyflie;

/// <summary>
/// A conversation with a drone, written as an iterator and advanced by <see cref="CrazyflieClient.Poll"/>. It never blocks and
/// reads no clock, so it runs alike in real and in simulated time. Every request is retried, and times out.
/// </summary>
public sealed class Procedure
{
    private const double RetrySeconds = 0.1;
    private const double TimeoutSeconds = 2;

    private readonly IEnumerator<Exchange> _steps;
    private Exchange? _current;
    private double _started;
    private double _lastSent;

    internal Procedure(IEnumerable<Exchange> steps) => _steps = steps.GetEnumerator();

    public bool IsRunning { get; private set; } = true;

    /// <summary>Why it ended early; null while it runs and after success.</summary>
    public CrazyflieException? Failure { get; private set; }

    /// <summary>The shortest time from a request to its reply.</summary>
    internal double QuickestReply { get; private set; } = double.PositiveInfinity;

    internal void Offer(in CrtpPacket packet, double now)
    {
        if (_current?.IsAnsweredBy(packet) == true)
        {
            QuickestReply = Math.Min(QuickestReply, now - _started);
            _current.Reply = packet;
            _current = null;
        }
    }

    internal void Advance(ILink link, double now)
    {
        try
        {
            if (_current is null || (_current.Request is null && now - _started >= _current.PauseSeconds))
            {
                IsRunning = _steps.MoveNext();
                (_current, _started, _lastSent) = (IsRunning ? _steps.Current : null, now, double.NegativeInfinity);
            }

            if (_current?.Request is { } request && now - _lastSent >= RetrySeconds * _current.Slowness)
            {
                if (now - _started >= TimeoutSeconds * _current.Slowness)
                {
                    throw new CrazyflieException(link.Trouble ?? $"no answer while {_current.Purpose}");
                }

                link.Send(request);
                _lastSent = now;
            }
        }
        catch (CrazyflieException failure)
        {
            (Failure, IsRunning, _current) = (failure, false, null);
        }
    }
}
