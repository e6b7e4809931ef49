using Ergofly.Crazyflie;

namespace Ergofly.Flight;

/// <summary>Turns orders into packets. Each new setpoint goes at once, and any other order is repeated while it stands.</summary>
internal sealed class OrderSender(CrazyflieClient client, SetpointStream stream, OnBoardLanding onBoard)
{
    private const double RepeatSeconds = 0.05;

    private DroneOrder _last;

    public void Send(in DroneOrder order)
    {
        // This one keeps its own time.
        if (order.Kind == OrderKind.LandOnBoard)
        {
            onBoard.Step(client);
        }

        var pauseSeconds = order.Kind == OrderKind.Fly ? 0 : RepeatSeconds;
        if (order.Kind == _last.Kind && order.Time - _last.Time <= pauseSeconds)
        {
            return;
        }

        _last = order;
        switch (order.Kind)
        {
            case OrderKind.Arm:
                stream.Begin(client.Telemetry);
                client.Link.Send(client.Commands.Arm(armed: true));
                break;
            case OrderKind.Fly:
                client.Link.Send(stream.Encode(client.Commands, order, client.Telemetry));
                break;
            case OrderKind.MotorsOff:
                // The second hands back to the on-board commander, whose idle setpoints keep the firmware's timeout from locking.
                client.Link.Send(Commands.StopSetpoint);
                client.Link.Send(Commands.NotifySetpointsStop);
                break;
            case OrderKind.Disarm when !client.Telemetry.Has(SupervisorStatus.AutoArm):
                client.Link.Send(client.Commands.Arm(armed: false));
                break;
        }
    }
}
