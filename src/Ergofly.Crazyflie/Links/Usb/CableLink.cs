namespace Ergofly.Crazyflie;

/// <summary>A Crazyflie on its USB cable: one bare packet per transfer.</summary>
internal sealed class CableLink(IUsbBus bus, int index) : DeviceLink
{
    // The request that moves CRTP between links. Its index 2 would enter the bootloader.
    private const int LinkRequest = 1, ToUsb = 1, ToRadio = 0;
    private const int WriteMilliseconds = 20, ReadMilliseconds = 1;

    private IUsbDevice? _device;

    /// <summary>These ids are ST's, and other boards have them too.</summary>
    public static IEnumerable<UsbDeviceInfo> Find(IUsbBus bus) => bus.List(0x0483, 0x5740).Where(info =>
    {
        using var device = bus.Open(info);
        return device.Manufacturer == "Bitcraze AB";
    });

    protected override void Open()
    {
        _device = Find(bus).Skip(index).Take(1).ToList() is [var info] ? bus.Open(info)
            : throw new CrazyflieException($"there is no Crazyflie {index} on USB. Plug it in with a data cable, and switch it on");
        _device.Claim(reset: false);
        if (!_device.VendorRequest(LinkRequest, 1, ToUsb, []))
        {
            throw new CrazyflieException("the Crazyflie did not take up its USB link. Switch it off and on");
        }
    }

    protected override void Transfer(double now)
    {
        const string Gone = "the USB cable was unplugged";
        if (Outbox.TryTake(out var packet) && !_device!.Write(packet.Bytes, WriteMilliseconds))
        {
            Fail(Gone);
            return;
        }

        Span<byte> buffer = stackalloc byte[64];
        var length = _device!.Read(buffer, ReadMilliseconds);
        if (length < 0)
        {
            Fail(Gone);
            return;
        }

        Deliver(buffer[..length]);
    }

    protected override void Close()
    {
        _device?.VendorRequest(LinkRequest, 1, ToRadio, []);
        _device?.Dispose();
        _device = null;
    }
}
