using Ergofly.Crazyflie;
using Microsoft.Extensions.Logging;

namespace Ergofly.Flight;

/// <param name="Seconds">The least time between samples.</param>
/// <param name="DelaySeconds">By how much the sensor lags what it measures.</param>
/// <param name="StuckSeconds">A value that stays exactly the same for this long is not believed.</param>
public sealed record SensorSettings(double Seconds, double DelaySeconds, double Least, double Most, double StuckSeconds);

/// <summary>A reading, and where the drone was when it was taken.</summary>
public readonly record struct Reading(double Time, Vector3 Position, double Value);

/// <summary>Readings, by what became of them.</summary>
/// <param name="Invalid">Not finite, or out of range.</param>
/// <param name="Unplaced">There was no trustworthy pose for their time.</param>
public record struct SensorCounts(long Used, long Invalid, long Stuck, long Unplaced);

/// <summary>
/// On the link thread: pairs one drone's readings with its pose at their time, and holds back those that cannot be right.
/// </summary>
public sealed partial class SensorTap(SensorSettings settings, ILogger logger)
{
    private const int MostWaiting = 64;
    private const double LongestPoseGap = 0.25, SilentSeconds = 5;

    private readonly (double Time, Vector3 Position)[] _poses = new (double, Vector3)[1024];
    private readonly Queue<(double Time, double Value)> _waiting = new(MostWaiting);
    private readonly List<Reading> _repeats = new((int)Math.Min(settings.StuckSeconds / settings.Seconds, 10_000) + 2);
    private int _newest;
    private (double Value, double Since, bool IsStuck) _run = (double.NaN, 0, false);
    private double _lastLogged = double.NegativeInfinity, _lastStep, _lastOffer, _nextSample, _nextWarning;
    private bool _isSearching;
    private SensorCounts _counts;

    /// <summary>Out, to one thread.</summary>
    public Ring<Reading> Readings { get; } = new(1024);

    public SensorCounts Counts => _counts;

    /// <param name="time">When the sensor gave the value.</param>
    public void Offer(double time, double value)
    {
        _lastOffer = time;
        if (!_isSearching || time < _nextSample || _waiting.Count == MostWaiting)
        {
            return;
        }

        _nextSample = time + (0.9 * settings.Seconds);
        if (Math.Abs(value) < 1e30 && value >= settings.Least && value <= settings.Most)
        {
            _waiting.Enqueue((time - settings.DelaySeconds, value));
            return;
        }

        _counts.Invalid++;
        if (IsWarningDue(time))
        {
            LogInvalid(logger, value, _counts.Invalid);
        }
    }

    /// <param name="isSearching">Readings from the floor, the climb and the landing are of another place than the map's.</param>
    public void Step(double now, in Telemetry telemetry, bool isSearching)
    {
        _run.Since += isSearching ? 0 : now - _lastStep;
        _lastStep = now;
        (_isSearching, _lastOffer) = (isSearching, isSearching ? _lastOffer : now);
        if (telemetry.PoseTime > _poses[_newest].Time && !Steering.IsUncertain(telemetry)
            && telemetry.PoseTime - telemetry.JumpTime > Steering.DistrustSeconds)
        {
            _poses[_newest = (_newest + 1) % _poses.Length] = (telemetry.PoseTime, telemetry.Position);
        }

        if (telemetry.SensorTime > _lastLogged)
        {
            Offer(_lastLogged = telemetry.SensorTime, telemetry.Sensor);
        }

        while (_waiting.TryPeek(out var next) && next.Time <= _poses[_newest].Time)
        {
            _waiting.Dequeue();
            if (PositionAt(next.Time) is { } position)
            {
                Screen(new Reading(next.Time, position, next.Value));
            }
            else
            {
                _counts.Unplaced++;
            }
        }

        if (now - _lastOffer > SilentSeconds + settings.Seconds && IsWarningDue(now))
        {
            LogSilent(logger, now - _lastOffer);
        }
    }

    [LoggerMessage(
        LogLevel.Warning,
            "the sensor read {Value}, which is not finite or lies outside sensor.min and sensor.max. {Count} such readings are left out so far")]
    private static partial void LogInvalid(ILogger logger, double value, long count);

    [LoggerMessage(LogLevel.Warning,
        "the sensor is stuck at {Value}, and is left out until it changes. If it can truly be so steady, write sensor.stuck_time = inf")]
    private static partial void LogStuck(ILogger logger, double value);

    [LoggerMessage(LogLevel.Warning, "the sensor has given no reading for {Seconds:F0} s")]
    private static partial void LogSilent(ILogger logger, double seconds);

    private bool IsWarningDue(double now)
    {
        var isDue = now >= _nextWarning;
        _nextWarning = isDue ? now + 10 : _nextWarning;
        return isDue;
    }

    private Vector3? PositionAt(double time)
    {
        for (var age = 1; age < _poses.Length; age++)
        {
            var (before, after) =
                (_poses[(_newest - age + _poses.Length) % _poses.Length], _poses[(_newest - age + 1 + _poses.Length) % _poses.Length]);
            if (before.Time < time)
            {
                return after.Time - before.Time > LongestPoseGap
                    ? null
                    : Vector3.Lerp(before.Position, after.Position, (float)((time - before.Time) / (after.Time - before.Time)));
            }
        }

        return null;
    }

    /// <summary>Repeats of a value wait until it changes. If that takes too long, none of them ever reaches the model.</summary>
    private void Screen(Reading reading)
    {
        if (reading.Value != _run.Value || double.IsInfinity(settings.StuckSeconds))
        {
            _repeats.Add(reading);
            foreach (var good in _repeats)
            {
                Readings.Write(good);
            }

            (_counts.Used, _run) = (_counts.Used + _repeats.Count, (reading.Value, reading.Time, false));
            _repeats.Clear();
        }
        else if (reading.Time - _run.Since < settings.StuckSeconds)
        {
            _repeats.Add(reading);
        }
        else
        {
            if (!_run.IsStuck)
            {
                LogStuck(logger, reading.Value);
            }

            (_counts.Stuck, _run.IsStuck) = (_counts.Stuck + _repeats.Count + 1, true);
            _repeats.Clear();
        }
    }
}
