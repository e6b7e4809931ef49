using System.Buffers.Binary;

namespace Ergofly.Crazyflie;

/// <summary>A Crazyradio PA or 2.0. It sends one packet and returns what rode on the acknowledgement, retuning as needed.</summary>
internal sealed class Crazyradio : IDisposable
{
    public const int Vendor = 0x1915, Product = 0x7777, AckBytes = 64;
    public const string Unplugged = "the Crazyradio was unplugged, or has stopped answering. Plug it in again";

    private const int SetChannel = 0x01, SetAddress = 0x02, SetRate = 0x03, SetPower = 0x04, SetRetryDelay = 0x05, SetRetries = 0x06;
    private const int EnableAck = 0x10, SetCarrier = 0x20;
    private const int FullPower = 3, Retries = 3, DelayForFullAck = 0x80 | 32;

    /// <summary>
    /// A transfer takes about a millisecond. Waiting cflib's whole second on a hung dongle would use up half the firmware's timeout.
    /// </summary>
    private const int TimeoutMilliseconds = 200;

    private readonly IUsbDevice _device;
    private RadioTuning? _tuning;

    /// <exception cref="CrazyflieException">The device cannot be had. It has then been closed.</exception>
    public Crazyradio(IUsbDevice device, UsbDeviceInfo info)
    {
        (_device, Info) = (device, info);
        try
        {
            device.Claim(reset: true);
            if (!(Set(SetCarrier, 0) && Set(SetPower, FullPower) && Set(SetRetries, Retries) && Set(SetRetryDelay, DelayForFullAck)
                && Set(EnableAck, 1)))
            {
                throw new CrazyflieException(Unplugged);
            }
        }
        catch (CrazyflieException)
        {
            Dispose();
            throw;
        }
    }

    public UsbDeviceInfo Info { get; }

    public bool HasFailed { get; private set; }

    /// <summary>The 2.0, whose firmware versions start at 5, lacks the slowest rate and the top channels.</summary>
    public bool Supports(RadioTuning tuning) =>
        Info.Release < 0x0500 || Info.Release >= 0x9900 || (tuning.Rate != DataRate.Kbit250 && tuning.Channel <= 100);

    /// <returns>
    /// The length of the payload put in <paramref name="ack"/>; negative if nothing acknowledged, or the radio has failed.
    /// </returns>
    public int Transact(RadioTuning tuning, ReadOnlySpan<byte> packet, Span<byte> ack)
    {
        Span<byte> answer = stackalloc byte[AckBytes];
        var length = !HasFailed && Tune(tuning) && _device.Write(packet, TimeoutMilliseconds)
            ? _device.Read(answer, TimeoutMilliseconds)
            : 0;
        if (length <= 0)
        {
            // An answer that came late would be taken for the next packet's, so only a reset will do.
            Dispose();
            return -1;
        }

        answer[1..length].CopyTo(ack);
        return (answer[0] & 1) != 0 ? length - 1 : -1;
    }

    public void Dispose()
    {
        if (!HasFailed)
        {
            HasFailed = true;
            _device.Dispose();
        }
    }

    /// <summary>Each change costs about a millisecond, so only what differs is sent.</summary>
    private bool Tune(RadioTuning tuning)
    {
        Span<byte> address = stackalloc byte[sizeof(ulong)];
        BinaryPrimitives.WriteUInt64BigEndian(address, tuning.Address);
        var old = _tuning;
        _tuning = tuning;
        return (old?.Channel == tuning.Channel || Set(SetChannel, tuning.Channel))
            && (old?.Address == tuning.Address || _device.VendorRequest(SetAddress, 0, 0, address[^5..]))
            && (old?.Rate == tuning.Rate || Set(SetRate, (int)tuning.Rate));
    }

    private bool Set(int request, int value) => _device.VendorRequest(request, value, 0, []);
}
