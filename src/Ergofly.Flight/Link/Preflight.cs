using Ergofly.Crazyflie;
using Ergofly.Planning;

namespace Ergofly.Flight;

/// <summary>The checks before every take-off. The first that fails ends the procedure, with what to do about it.</summary>
internal sealed class Preflight(CrazyflieClient client, FlightSettings settings)
{
    private const double SampleSeconds = 0.1;
    private const int SteadySamples = 10;
    private const double SettleTimeoutSeconds = 10;
    private const float SteadyMetres = 0.03f;
    private const float LargestVariance = 0.05f * 0.05f;

    private Telemetry Telemetry => client.Telemetry;

    public IEnumerable<Exchange> Steps() =>
        Check(Supervisor).Concat(Check(Battery)).Concat(ResetEstimator()).Concat(AwaitSteadyEstimate()).Concat(Check(Place));

    private static IEnumerable<Exchange> Check(Func<string?> problem)
    {
        if (problem() is { } reason)
        {
            throw new CrazyflieException(reason);
        }

        yield break;
    }

    private string? Supervisor() =>
        Telemetry.Has(SupervisorStatus.Locked) ? "the firmware is locked. Switch the drone off and on"
        : Telemetry.Has(SupervisorStatus.Tumbled) ? "the drone is not upright. Stand it level on the floor"
        : Telemetry.Has(SupervisorStatus.Crashed) ? "the firmware reports a crash. Inspect the drone, then switch it off and on"
        : Telemetry.Has(SupervisorStatus.DeckFault) ? "a deck reports a fault. Reseat it, then switch the drone off and on"
        : Telemetry.Has(SupervisorStatus.Flying) ? "the drone is already flying. Land it first"
        : null;

    private string? Battery() =>
        float.IsNaN(Telemetry.BatteryVolts) ? "the firmware reports no battery voltage"
        : Telemetry.BatteryVolts < settings.Failsafes.TakeoffVolts
            ? $"the battery is at {Telemetry.BatteryVolts:F2} V, under failsafe.takeoff_voltage = {settings.Failsafes.TakeoffVolts}. Charge it"
        : null;

    private IEnumerable<Exchange> ResetEstimator() => client.WriteParam("kalman.resetEstimation", 1)
        .Append(Exchange.Pause(SampleSeconds))
        .Concat(client.WriteParam("kalman.resetEstimation", 0));

    /// <summary>Steady is not enough, since an estimate with no input can be steady too: its variance must also be small.</summary>
    private IEnumerable<Exchange> AwaitSteadyEstimate()
    {
        var (anchor, steady) = (Telemetry.Position, 0);
        for (var started = client.Now; steady < SteadySamples;)
        {
            yield return Exchange.Pause(SampleSeconds);
            var variance = Telemetry.PositionVariance;
            var certain = Vector3.LessThanAll(variance, new Vector3(LargestVariance));
            var still = Vector3.Distance(Telemetry.Position, anchor) < SteadyMetres && client.Now - Telemetry.PoseTime < SampleSeconds;
            (anchor, steady) = certain && still ? (anchor, steady + 1) : (Telemetry.Position, 0);
            if (client.Now - started > SettleTimeoutSeconds)
            {
                throw new CrazyflieException(
                    $"the position estimate did not settle in {SettleTimeoutSeconds} s: "
                    + (certain ? "it keeps moving" : $"it is uncertain by {MathF.Sqrt(Vector3.Sum(variance)):F2} m")
                    + ". Keep the drone still and in view of the base stations");
            }
        }
    }

    private string? Place()
    {
        const float ToleranceMetres = 0.05f;
        var position = Telemetry.Position;
        var entry = settings.EntryAbove(position.AsVector2());
        var where = $"the drone stands at ({position.X:F2}, {position.Y:F2}, {position.Z:F2})";
        return Vector2.Distance(settings.Workspace.Clamp(position).AsVector2(), position.AsVector2()) > ToleranceMetres
                ? $"{where}, outside the workspace. Move it, or check the positioning system's origin"
            : position.Z > entry.Z - 0.05f
                ? $"{where}, as high as the search begins ({entry.Z:F2} m). Put it on the floor, or check the positioning system's origin"
            : !Obstacle.IsClear(settings.Obstacles.Span, position, entry, settings.DroneRadius + (settings.ObstacleMargin / 4))
                ? $"{where}, where the climb would graze an obstacle. Move it"
            : settings.Itinerary?.Legs[0].Points[0] is { } first && !Obstacle.IsClear(settings.Obstacles.Span, entry, first, settings.DroneRadius)
                ? $"{where}, with an obstacle between it and the plan's start. Put it near ({first.X:F2}, {first.Y:F2})"
            : null;
    }
}
