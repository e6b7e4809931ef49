using System.Net;
using System.Net.Sockets;
using Ergofly.Crazyflie;

namespace Ergofly.Simulation;

/// <summary>
/// Puts a virtual drone on a UDP port, in the dialect of cflib and CrazySim: bare packets, with replies to the last sender.
/// </summary>
public sealed class UdpDroneServer : IDisposable
{
    private const int MostPacketsPerStep = 64;
    private const byte Probe = 0xFF, Hello = 0xF3, Goodbye = 0xF4;

    private readonly Socket _socket;
    private readonly SocketAddress _sender;
    private readonly SocketAddress _peer;
    private bool _hasPeer;

    /// <exception cref="SocketException">The port cannot be had.</exception>
    public UdpDroneServer(VirtualDrone drone, IPEndPoint endPoint)
    {
        Drone = drone;
        drone.IsOnRadio = false;
        (_sender, _peer) = (endPoint.Serialize(), endPoint.Serialize());
        _socket = new Socket(endPoint.AddressFamily, SocketType.Dgram, ProtocolType.Udp);
        try
        {
            _socket.Bind(endPoint);
        }
        catch (SocketException)
        {
            _socket.Dispose();
            throw;
        }
    }

    public VirtualDrone Drone { get; }

    public IPEndPoint EndPoint => (IPEndPoint)_socket.LocalEndPoint!;

    /// <param name="now">Seconds since the drone was switched on.</param>
    public void Step(double now)
    {
        Drone.Pump(now);
        Span<byte> datagram = stackalloc byte[CrtpPacket.MaxPayload + 2];
        for (var count = 0; count < MostPacketsPerStep && _socket.Poll(0, SelectMode.SelectRead); count++)
        {
            Handle(datagram[.._socket.ReceiveFrom(datagram, SocketFlags.None, _sender)]);
        }

        while (Drone.TryReceive(out var packet))
        {
            if (_hasPeer)
            {
                _socket.SendTo(packet.Bytes, SocketFlags.None, _peer);
            }
        }
    }

    public void Dispose() => _socket.Dispose();

    private void Handle(ReadOnlySpan<byte> datagram)
    {
        if (datagram is [Probe])
        {
            _socket.SendTo(datagram, SocketFlags.None, _sender);
        }
        else if (datagram is not [Goodbye] && CrtpPacket.TryParse(datagram, out var packet))
        {
            _sender.Buffer.CopyTo(_peer.Buffer);
            _hasPeer = true;

            // A radio that relays to this port marks its polls with a second byte. A new host says hello, or asks who is there.
            Drone.IsOnRadio = datagram is [Probe, 0] || (Drone.IsOnRadio && datagram is not ([Hello] or [0xFD, 0]));
            if (datagram is not [Hello])
            {
                Drone.Send(packet);
            }
        }
    }
}
