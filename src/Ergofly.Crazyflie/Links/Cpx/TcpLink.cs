using System.Buffers.Binary;
using System.Net;
using System.Net.Sockets;
using System.Runtime.InteropServices;

namespace Ergofly.Crazyflie;

/// <summary>CPX over TCP, as the AI deck's Wi-Fi serves it.</summary>
internal sealed partial class TcpLink(IPEndPoint drone) : DeviceLink
{
    private const int LongestBody = 1022;

    /// <summary>
    /// While this much is unacknowledged, packets wait in the outbox, where a fresh setpoint can still replace a stale one.
    /// </summary>
    private const int MostBytesInFlight = 256;
    private const double StalledSeconds = 2;

    private readonly ReceiveBuffer _received = new();
    private readonly string _refused = $"cannot connect to TCP {drone}. Check the Wi-Fi and the URI";
    private Socket? _socket;
    private bool _bridged;
    private double _lastFlow = double.NaN;

    protected override void Open()
    {
        _socket = new Socket(drone.AddressFamily, SocketType.Stream, ProtocolType.Tcp) { Blocking = false, NoDelay = true };
        try
        {
            _socket.Connect(drone);
        }
        catch (SocketException error) when (error.SocketErrorCode is SocketError.WouldBlock or SocketError.InProgress)
        {
            // It goes on in the background.
        }
        catch (SocketException)
        {
            throw new CrazyflieException(_refused);
        }
    }

    protected override void Transfer(double now)
    {
        var flowing = _socket!.Poll(0, SelectMode.SelectWrite) && Unacknowledged() < MostBytesInFlight;
        _lastFlow = flowing || double.IsNaN(_lastFlow) ? now : _lastFlow;
        if (now - _lastFlow > StalledSeconds || (flowing && !TrySend()) || (_bridged && !TryTakeFrames()))
        {
            Fail(_refused);
        }
    }

    protected override void Close()
    {
        _socket?.Dispose();
        (_socket, _bridged, _lastFlow) = (null, false, double.NaN);
        _received.Clear();
    }

    [LibraryImport("libc", EntryPoint = "ioctl")]
    private static partial int Control(int descriptor, nuint request, out int result);

    private int Unacknowledged()
    {
        const int OutputQueue = 0x5411;
        return Control((int)_socket!.Handle, OutputQueue, out var bytes) == 0 ? bytes : 0;
    }

    private bool TrySend()
    {
        Span<byte> body = stackalloc byte[64], frame = stackalloc byte[66];
        var next = !_bridged ? CpxFrames.BridgeCrtp : Outbox.TryTake(out var packet) ? CpxFrames.Wrap(packet, body) : [];
        _bridged = true;
        return next.IsEmpty || _socket!.Send(CpxFrames.ForTcp(next, frame), SocketFlags.None, out _) == next.Length + 2;
    }

    private bool TryTakeFrames()
    {
        var count = _socket!.Receive(_received.Space, SocketFlags.None, out var error);
        if (count == 0 && error != SocketError.WouldBlock)
        {
            return false;
        }

        _received.Added(count);
        while (_received.Pending.Length >= 2 && BinaryPrimitives.ReadUInt16LittleEndian(_received.Pending) is var length)
        {
            if (length > LongestBody || _received.Pending.Length < 2 + length)
            {
                return length <= LongestBody;
            }

            Deliver(CpxFrames.Unwrap(_received.Pending.Slice(2, length)));
            _received.Consume(2 + length);
        }

        return true;
    }
}
