using Ergofly.Flight;
using Ergofly.Simulation;

namespace Ergofly.Daemon;

/// <summary>The parts of a flight that belong to one drone.</summary>
public sealed class DroneRig
{
    private readonly Lock _statusReader = new();

    public required DroneConfig Config { get; init; }

    public required DroneAgent Agent { get; init; }

    public required FlightLoop Loop { get; init; }

    public required SensorTap? Sensor { get; init; }

    /// <summary>What the feed brings for it.</summary>
    public required Ring<FedToDrone>? Fed { get; init; }

    /// <summary>Null for a real one.</summary>
    public required VirtualDrone? VirtualDrone { get; init; }

    /// <summary>The newest tick, for any thread but a control thread.</summary>
    public TickRecord Status
    {
        get
        {
            lock (_statusReader)
            {
                return Loop.Output.Status.Read();
            }
        }
    }

    /// <summary>Its link thread's job, once a millisecond or once a turn on its radio.</summary>
    public void StepLink(double now)
    {
        while (Fed is not null && Fed.TryRead(out var fed))
        {
            if (fed.Pose is var (position, attitude))
            {
                Agent.SendPose(position, attitude);
            }

            if (fed.Sensor is var (time, value) && Agent.Channel.Settings.Hardware.Telemetry.SensorVariable is null)
            {
                Sensor?.Offer(time, value);
            }
        }

        Agent.Step(now);
        Sensor?.Step(now, Agent.Telemetry, Loop.Phase == Phase.Search);
    }
}
