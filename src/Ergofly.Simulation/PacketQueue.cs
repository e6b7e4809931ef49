using Ergofly.Crazyflie;

namespace Ergofly.Simulation;

/// <summary>A bounded queue of packets, each of which may be held until a time.</summary>
internal sealed class PacketQueue(int capacity)
{
    private readonly Queue<(CrtpPacket Packet, long Due)> _queue = new(capacity);

    public bool TryEnqueue(in CrtpPacket packet, long due = 0)
    {
        if (_queue.Count == capacity)
        {
            return false;
        }

        _queue.Enqueue((packet, due));
        return true;
    }

    public bool TryDequeue(long now, out CrtpPacket packet)
    {
        var isDue = _queue.TryPeek(out var first) && first.Due <= now;
        packet = isDue ? _queue.Dequeue().Packet : default;
        return isDue;
    }

    public void Clear() => _queue.Clear();
}
