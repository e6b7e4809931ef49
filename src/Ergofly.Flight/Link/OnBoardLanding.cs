using Ergofly.Crazyflie;

namespace Ergofly.Flight;

/// <summary>
/// Hands a flying drone over to its own commander, for a landing straight down that needs no link. The order matters: the stream
/// must have stopped, since one late setpoint cancels the landing; and giving control back before the landing has been accepted
/// cuts the motors.
/// </summary>
public sealed class OnBoardLanding
{
    /// <summary>
    /// The controller follows half a second late and the motors stop when the plan ends, so the plan ends below the floor.
    /// </summary>
    private const float BelowFloorMetres = 0.2f;

    /// <summary>The plan peaks at 2.2 times its mean speed.</summary>
    private const float MeanSpeed = 0.27f;
    private const double RepeatSeconds = 0.02;

    /// <summary>
    /// With no reply for this long, the drone may be deaf or only mute. Doing nothing drops it either way, so control is given back
    /// unconfirmed.
    /// </summary>
    private const double ReplyPatienceSeconds = 0.15;

    /// <summary>By now the firmware has either accepted or locked. Asking on could restart the motors after the touchdown.</summary>
    private const double AskingSeconds = 2;

    private CrtpPacket _land;
    private double _started;
    private double _lastSent;
    private int _repliesBefore;
    private float _seconds;

    /// <summary>The firmware has confirmed the landing.</summary>
    public bool IsAccepted { get; private set; }

    /// <param name="height">The highest that the drone may be.</param>
    /// <param name="floor">The floor's height.</param>
    public void Begin(CrazyflieClient client, float height, float floor)
    {
        _seconds = MathF.Max((height - floor + BelowFloorMetres) / MeanSpeed, 2.5f);
        (_land, _started, _lastSent) = (Commands.Land(floor - BelowFloorMetres, _seconds), client.Now, double.NegativeInfinity);
        (_repliesBefore, IsAccepted) = (client.LandingsAccepted, false);
    }

    /// <returns>True once the drone must be down: it says so, or its time has passed.</returns>
    public bool Step(CrazyflieClient client)
    {
        var elapsed = client.Now - _started;
        var justAccepted = !IsAccepted && client.LandingsAccepted != _repliesBefore;
        IsAccepted |= justAccepted;
        if (elapsed < AskingSeconds && (justAccepted || client.Now - _lastSent >= RepeatSeconds))
        {
            _lastSent = client.Now;
            if (!IsAccepted)
            {
                client.Link.Send(_land);
            }

            if (IsAccepted || elapsed > ReplyPatienceSeconds)
            {
                client.Link.Send(Commands.NotifySetpointsStop);
            }
        }

        var saysSo = client.Telemetry.PoseTime > _started && !client.Telemetry.Has(SupervisorStatus.Flying);
        return saysSo || elapsed > AskingSeconds + _seconds + 2.5;
    }
}
