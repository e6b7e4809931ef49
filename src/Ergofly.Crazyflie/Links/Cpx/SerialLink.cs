namespace Ergofly.Crazyflie;

/// <summary>CPX over a UART, for a computer on board. Each side sends a frame only when the other has permitted one.</summary>
internal sealed class SerialLink(string device) : DeviceLink
{
    private const int Baud = 576_000, EagerReopenings = 4;

    /// <summary>
    /// A permit comes within a millisecond. After this long it was lost, or the drone has rebooted, so the link is opened anew.
    /// </summary>
    private const double StarvedSeconds = 0.05;

    private readonly ReceiveBuffer _received = new();
    private readonly string _silence = $"no drone answers on {device}. Check the wiring, and that its firmware is built with CPX on UART2";
    private Terminal? _terminal;
    private bool _permitted;
    private bool _announced;
    private double _lastSent = double.NegativeInfinity;
    private double _lastFrame;
    private double _lastData;
    private int _reopenings;

    protected override void Open() => _terminal = new Terminal(device, Baud);

    protected override void Transfer(double now)
    {
        var count = _terminal!.Read(_received.Space);
        if (count < 0)
        {
            Fail($"{device} has gone away. Plug it in again");
            return;
        }

        _received.Added(count);
        TakeFrames(now);
        Span<byte> body = stackalloc byte[CpxFrames.LongestUartBody];

        // A booting drone buffers only 200 bytes, so one that does not answer is called seldom. One that gives permits but has
        // said nothing for a second has missed the request to bridge CRTP.
        var patience = _reopenings > EagerReopenings ? 10 * StarvedSeconds : StarvedSeconds;
        if (_permitted ? now - _lastData > 1 : now - _lastSent > patience)
        {
            Reopen(now);
        }
        else if (_permitted && !_announced)
        {
            _announced = true;
            Transmit(CpxFrames.ClientConnected, now);
        }
        else if (_permitted && Outbox.TryTake(out var packet))
        {
            Transmit(CpxFrames.Wrap(packet, body), now);
        }
    }

    protected override void Close()
    {
        _terminal?.Dispose();
        (_terminal, _permitted) = (null, false);
        _received.Clear();
    }

    private void TakeFrames(double now)
    {
        int consumed;
        while (CpxFrames.TryReadUart(_received.Pending, out var body, out consumed))
        {
            if (body.IsEmpty)
            {
                (_permitted, _reopenings, Trouble) = (true, 0, null);
            }
            else
            {
                Deliver(CpxFrames.Unwrap(body));
                _terminal!.Write(CpxFrames.Permit);
                _lastFrame = _lastData = now;
            }

            _received.Consume(consumed);
        }

        _received.Consume(consumed);

        // A frame that arrived corrupt was never answered, and the drone would wait for ever. A spare permit does no harm.
        if (now - _lastFrame > StarvedSeconds / 2 && _announced)
        {
            _terminal!.Write(CpxFrames.Permit);
            _lastFrame = now;
        }
    }

    /// <summary>
    /// The only frame that is ever sent without a permit. It holds no start byte but its first, so a drone that hears just part of it
    /// sees no frame at all; a frame with a bad checksum would reboot it.
    /// </summary>
    private void Reopen(double now)
    {
        if (++_reopenings > EagerReopenings)
        {
            Outbox.Clear();
            Trouble = _silence;
        }

        (_announced, _lastData) = (false, now);
        _received.Clear();
        _terminal!.Write(CpxFrames.Permit);
        Transmit(CpxFrames.BridgeCrtp, now);
    }

    private void Transmit(ReadOnlySpan<byte> body, double now)
    {
        _terminal!.Write(CpxFrames.ForUart(body, stackalloc byte[CpxFrames.LongestUartBody + 3]));
        (_permitted, _lastSent) = (false, now);
    }
}
