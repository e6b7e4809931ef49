using Ergofly.Crazyflie;

namespace Ergofly.Flight;

/// <summary>Feeds the firmware's emergency-stop watchdog. Once fed, that must be fed for ever, or it locks the drone.</summary>
public sealed class FirmwareWatchdog(CrazyflieClient client)
{
    private const double FeedSeconds = 0.1;

    private bool _isStarted;
    private double _nextFeed;

    public void Start() => _isStarted = true;

    public void Step(double now)
    {
        if (_isStarted && now >= _nextFeed)
        {
            client.Link.Send(client.Commands.FeedWatchdog);
            _nextFeed = now + FeedSeconds;
        }
    }
}
