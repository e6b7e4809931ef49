namespace Ergofly.Crazyflie;

/// <summary>
/// Packets waiting for a link that is slower than its caller. A setpoint replaces any that still waits, and a repeated packet
/// replaces its twin, so nothing stale is sent ahead of something fresh. An emergency stop goes first.
/// </summary>
internal sealed class Outbox
{
    private const int Capacity = 32;

    private readonly List<CrtpPacket> _packets = new(Capacity);

    public void Add(in CrtpPacket packet)
    {
        var isSetpoint = packet.Is(CrtpPort.Setpoint, 0);
        for (var i = _packets.Count - 1; i >= 0; i--)
        {
            var waiting = _packets[i];
            if ((isSetpoint && waiting.Is(CrtpPort.Setpoint, 0)) || waiting.Bytes.SequenceEqual(packet.Bytes))
            {
                _packets.RemoveAt(i);
            }
        }

        if (_packets.Count == Capacity)
        {
            _packets.RemoveAt(0);
        }

        var isStop = (packet.Is(CrtpPort.Supervisor, 1) || packet.Is(CrtpPort.Localization, 1)) && packet.Payload is [3];
        _packets.Insert(isStop ? 0 : _packets.Count, packet);
    }

    public bool TryTake(out CrtpPacket packet)
    {
        packet = _packets.Count > 0 ? _packets[0] : default;
        if (_packets.Count == 0)
        {
            return false;
        }

        _packets.RemoveAt(0);
        return true;
    }

    /// <summary>What waited through an outage must not be delivered after it.</summary>
    public void Clear() => _packets.Clear();
}
