namespace Ergofly.Crazyflie;

/// <summary>Maps a drone's time stamps to host time, so that a packet that sat in a queue is known to be old.</summary>
/// <param name="creep">The offset is the least delay seen, and may rise by this many seconds a second, to follow the drone's clock.</param>
internal sealed class DroneClock(double creep)
{
    /// <summary>Far more than a crystal drifts, and little enough that a queue that slowly fills still shows.</summary>
    public const double HardwareCreep = 0.002;

    /// <summary>A simulated firmware's clock can run several per cent slow.</summary>
    public const double SimulatorCreep = 0.1;

    private double _offset = double.PositiveInfinity;
    private double _lastArrival;
    private long _milliseconds;

    /// <returns>When the packet would have arrived had it been as quick as the quickest lately.</returns>
    public double ToHost(int stamp, double arrival)
    {
        // Stamps wrap at 2^24 ms. The sign-extended difference unwraps them, in either direction.
        _milliseconds += (int)(stamp - _milliseconds) << 8 >> 8;
        var seconds = _milliseconds / 1000.0;
        _offset = Math.Min(_offset + (creep * (arrival - _lastArrival)), arrival - seconds);
        _lastArrival = arrival;
        return seconds + _offset;
    }
}
