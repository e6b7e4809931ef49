namespace Ergofly.Crazyflie;

/// <summary>The USB bus and the radios that are open on it. One thread uses it and every link that was opened with it.</summary>
public sealed class UsbDevices : IDisposable
{
    private readonly List<Crazyradio> _radios = [];

    public UsbDevices()
        : this(new LibUsbBus())
    {
    }

    internal UsbDevices(IUsbBus bus) => Bus = bus;

    internal IUsbBus Bus { get; }

    /// <summary>Each Crazyradio's serial number and firmware version, in the order of their indices.</summary>
    /// <exception cref="CrazyflieException">USB, or one of the radios, cannot be used.</exception>
    public IReadOnlyList<(string Serial, string Version)> ListRadios() =>
        [.. Bus.List(Crazyradio.Vendor, Crazyradio.Product)
            .Select(info => (SerialOf(info), $"{info.Release >> 8:x}.{info.Release & 0xFF:x}"))];

    /// <summary>The Crazyflies on a cable.</summary>
    public IReadOnlyList<UsbAddress> ListCables() => [.. CableLink.Find(Bus).Select((_, index) => new UsbAddress(index))];

    /// <summary>Calls on every channel and rate of one radio, and lists where a drone answers.</summary>
    public IReadOnlyList<RadioAddress> Scan(string dongle, ulong address, Action<double>? progress = null)
    {
        var radio = Acquire(dongle);
        var tunings = Enum.GetValues<DataRate>()
            .SelectMany(rate => Enumerable.Range(0, 126).Select(channel => new RadioTuning(channel, rate, address)))
            .Where(radio.Supports)
            .ToList();
        var found = new List<RadioAddress>();
        Span<byte> ack = stackalloc byte[Crazyradio.AckBytes];
        foreach (var (index, tuning) in tunings.Index())
        {
            progress?.Invoke((double)index / tunings.Count);
            if (radio.Transact(tuning, [0xFF], ack) >= 0 || radio.Transact(tuning, [0xFF], ack) >= 0)
            {
                found.Add(new RadioAddress(dongle, tuning));
            }
        }

        return radio.HasFailed ? throw new CrazyflieException(Crazyradio.Unplugged) : found;
    }

    public void Dispose()
    {
        _radios.ForEach(radio => radio.Dispose());
        _radios.Clear();
        Bus.Dispose();
    }

    /// <summary>The radio with an index or serial number, opened if no other link has done so.</summary>
    internal Crazyradio Acquire(string dongle)
    {
        _radios.RemoveAll(radio => radio.HasFailed);
        var present = Bus.List(Crazyradio.Vendor, Crazyradio.Product);
        var matches = dongle.Length < 10 && int.TryParse(dongle, out var index)
            ? present.Skip(index)
            : present.Where(info => SerialOf(info).Equals(dongle, StringComparison.OrdinalIgnoreCase));
        if (matches.Take(1).ToList() is not [var chosen])
        {
            throw new CrazyflieException(present.Count == 0
                ? "no Crazyradio is plugged in"
                : $"there is no Crazyradio {dongle}. 'ergofly doctor' lists the {present.Count} that are plugged in");
        }

        if (_radios.Find(radio => radio.Info == chosen) is not { } open)
        {
            _radios.Add(open = new Crazyradio(Bus.Open(chosen), chosen));
        }

        return open;
    }

    private string SerialOf(UsbDeviceInfo info)
    {
        using var device = Bus.Open(info);
        return device.Serial;
    }
}
