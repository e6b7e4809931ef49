namespace Ergofly.Crazyflie;

/// <summary>
/// One drone over a Crazyradio, which it may share. The drone can only answer, so it is polled whenever there is nothing to send.
/// Safelink's alternating bits let a packet be repeated until it is acknowledged, without ever arriving twice.
/// </summary>
internal sealed class RadioLink(UsbDevices usb, RadioAddress address) : DeviceLink
{
    private const int UpBit = 0x08, DownBit = 0x04, HandshakeAttempts = 10;

    /// <summary>After this long without an acknowledgement the drone may have rebooted, so safelink is agreed on anew.</summary>
    private const double LostSeconds = 0.3;
    private const float QualityMemoryPackets = 200;

    private readonly string _silence = $"no drone answers at {address}. Switch it on, and check the URI with 'ergofly scan'";
    private Crazyradio? _radio;
    private bool? _safelink;
    private int _unechoed;
    private int _bits;
    private CrtpPacket? _unacknowledged;
    private double _lastAck;
    private double _nextTurn;
    private float _quality;

    /// <summary>The share of recent packets that were acknowledged, after the dongle's own retries.</summary>
    public override float Quality => _quality;

    private static ReadOnlySpan<byte> Handshake => [0xFF, 0x05, 0x01];

    protected override void Open()
    {
        _radio = usb.Acquire(address.Dongle);
        if (!_radio.Supports(address.Tuning))
        {
            throw new CrazyflieException("a Crazyradio 2.0 has no 250K rate and no channel above 100. Change the drone's settings over USB with cfclient");
        }
    }

    protected override void Transfer(double now)
    {
        if (now < _nextTurn)
        {
            return;
        }

        _nextTurn = now + (1.0 / address.RateLimit ?? 0);
        if (_safelink is null ? Greet() : Exchange())
        {
            (_lastAck, Trouble) = (now, null);
        }
        else if (_radio!.HasFailed)
        {
            Fail(Crazyradio.Unplugged);
        }
        else if (now - _lastAck > LostSeconds)
        {
            Forget();
            Outbox.Clear();
            Trouble = _silence;
        }
    }

    /// <summary>The radio stays open for the other links.</summary>
    protected override void Close()
    {
        _radio = null;
        Forget();
    }

    private void Forget() => (_safelink, _unechoed, _bits, _unacknowledged, _quality) = (null, 0, 0, null, 0);

    private bool Greet()
    {
        Span<byte> ack = stackalloc byte[Crazyradio.AckBytes];
        var length = _radio!.Transact(address.Tuning, Handshake, ack);
        if (length < 0)
        {
            return false;
        }

        // Old radio firmware acknowledges but never echoes.
        _safelink = ack[..length].SequenceEqual(Handshake) ? true : ++_unechoed == HandshakeAttempts ? false : null;
        _quality = 1;
        return true;
    }

    private bool Exchange()
    {
        // A packet that went unacknowledged may still have arrived. Swapping in a newer one would then lose that one.
        var packet = _unacknowledged ??= Outbox.TryTake(out var next) ? next : new CrtpPacket(CrtpPort.Link, 3);
        Span<byte> bytes = stackalloc byte[packet.Bytes.Length], ack = stackalloc byte[Crazyradio.AckBytes];
        packet.Bytes.CopyTo(bytes);
        bytes[0] = _safelink == true ? (byte)((bytes[0] & ~(UpBit | DownBit)) | _bits) : bytes[0];
        var length = _radio!.Transact(address.Tuning, bytes, ack);
        _quality += ((length < 0 ? 0 : 1) - _quality) / QualityMemoryPackets;
        if (length < 0)
        {
            return false;
        }

        var isNew = length > 0 && (_safelink == false || ((ack[0] ^ _bits) & DownBit) == 0);
        (_unacknowledged, _bits) = (null, _bits ^ UpBit ^ (isNew ? DownBit : 0));
        Deliver(isNew ? ack[..length] : []);
        return true;
    }
}
