using System.Net;
using System.Net.Sockets;
using Ergofly.Flight;

namespace Ergofly.Daemon;

/// <summary>The feed's UDP port.</summary>
internal sealed class FeedSocket : IDisposable
{
    /// <summary>A flood must not keep the link thread from its drone.</summary>
    public const int MostDatagramsPerStep = 24;

    private readonly Socket _socket;
    private readonly SocketAddress _sender;
    private readonly byte[] _datagram = new byte[Feed.MostBytes + 1];

    public FeedSocket(IPEndPoint endPoint)
    {
        _socket = new Socket(endPoint.AddressFamily, SocketType.Dgram, ProtocolType.Udp) { Blocking = false };
        _sender = endPoint.Serialize();
        try
        {
            _socket.Bind(endPoint);
        }
        catch (SocketException failure)
        {
            _socket.Dispose();
            throw new InputException($"feed.port: cannot listen on {endPoint}: {failure.Message}. Choose another.");
        }
    }

    public void DrainInto(Feed feed, double now)
    {
        try
        {
            for (var count = 0; count < MostDatagramsPerStep && _socket.Poll(0, SelectMode.SelectRead); count++)
            {
                var length = _socket.ReceiveFrom(_datagram, SocketFlags.None, _sender);
                feed.Accept(_datagram.AsSpan(0, length), _sender.GetHashCode(), now);
            }
        }
        catch (SocketException)
        {
            // The kernel has thrown away a datagram that it had announced.
        }
    }

    public void Dispose() => _socket.Dispose();
}
