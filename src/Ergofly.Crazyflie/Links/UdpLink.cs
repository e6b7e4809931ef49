using System.Net;
using System.Net.Sockets;

namespace Ergofly.Crazyflie;

/// <summary>One bare packet per datagram, as simulators speak it.</summary>
internal sealed class UdpLink : ILink
{
    // CrazySim 1.2 stays silent until greeted and keeps its peer until dismissed. Others read both as null packets.
    private const byte Hello = 0xF3, Goodbye = 0xF4;
    private const double GreetAfterSilentSeconds = 0.5;

    private readonly Socket _socket;
    private readonly string _refused;
    private double _now;
    private double _nextGreeting = double.NegativeInfinity;

    /// <exception cref="CrazyflieException">There is no route to the host.</exception>
    public UdpLink(IPEndPoint drone)
    {
        _refused = $"nothing listens on UDP {drone}. Start the simulator, or correct the URI";
        try
        {
            _socket = new Socket(drone.AddressFamily, SocketType.Dgram, ProtocolType.Udp) { Blocking = false };
            _socket.Connect(drone);
        }
        catch (SocketException error)
        {
            _socket?.Dispose();
            throw new CrazyflieException($"cannot reach {drone}: {error.Message}. Correct the URI");
        }
    }

    public string? Trouble { get; private set; }

    public void Pump(double now)
    {
        _now = now;
        if (now >= _nextGreeting)
        {
            Transmit([Hello]);
            _nextGreeting = now + GreetAfterSilentSeconds;
        }
    }

    public void Send(in CrtpPacket packet) => Transmit(packet.Bytes);

    public bool TryReceive(out CrtpPacket packet)
    {
        // One byte more than a packet, so that an oversized datagram is told from a full one.
        Span<byte> datagram = stackalloc byte[CrtpPacket.MaxPayload + 2];
        var length = _socket.Receive(datagram, SocketFlags.None, out var error);
        Note(error);
        if (error == SocketError.Success)
        {
            (Trouble, _nextGreeting) = (null, _now + GreetAfterSilentSeconds);
        }

        return CrtpPacket.TryParse(error == SocketError.Success ? datagram[..length] : [], out packet);
    }

    public void Dispose()
    {
        if (!_socket.SafeHandle.IsClosed)
        {
            Transmit([Goodbye]);
            _socket.Dispose();
        }
    }

    private void Transmit(ReadOnlySpan<byte> datagram)
    {
        _socket.Send(datagram, SocketFlags.None, out var error);
        Note(error);
    }

    private void Note(SocketError error) => Trouble = error == SocketError.ConnectionRefused ? _refused : Trouble;
}
