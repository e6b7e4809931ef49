using System.Buffers.Binary;

namespace Ergofly.Crazyflie;

/// <summary>Measures a link with numbered packets that the drone sends back. Nothing is retried, so every fault shows.</summary>
internal sealed class EchoTest(ILink link, int count)
{
    private const double IntervalSeconds = 0.005, GraceSeconds = 0.5;

    private readonly double[] _sentAt = new double[count];
    private readonly bool[] _answered = new bool[count];
    private readonly List<double> _trips = [];
    private int _sent;
    private int _highest = -1;

    public int Lost => _sent - _trips.Count;

    public int Doubled { get; private set; }

    public int Reordered { get; private set; }

    public double MedianRoundTripSeconds => _trips.Count > 0 ? _trips.Order().ElementAt(_trips.Count / 2) : double.NaN;

    /// <returns>False once the test is over.</returns>
    public bool Step(double now)
    {
        if (_sent == 0 || (_sent < count && now - _sentAt[_sent - 1] >= IntervalSeconds))
        {
            _sentAt[_sent] = now;
            link.Send(new CrtpPacket(CrtpPort.Link, 0).AddU32((uint)_sent++));
        }

        link.Pump(now);
        while (link.TryReceive(out var packet))
        {
            if (packet.Is(CrtpPort.Link, 0) && packet.Payload.Length == 4
                && BinaryPrimitives.ReadInt32LittleEndian(packet.Payload) is var number and >= 0 && number < _sent)
            {
                Note(number, now);
            }
        }

        return _sent < count || now - _sentAt[^1] < GraceSeconds;
    }

    private void Note(int number, double now)
    {
        if (_answered[number])
        {
            Doubled++;
            return;
        }

        Reordered += number < _highest ? 1 : 0;
        (_answered[number], _highest) = (true, Math.Max(_highest, number));
        _trips.Add(now - _sentAt[number]);
    }
}
