namespace Ergofly.RealTime.Tests;

/// <summary>
/// 'ergofly emulate' as a real process, and the means to run other commands against it, over UDP or the virtual USB devices.
/// </summary>
internal sealed class EmulatedLab : IDisposable
{
    private readonly NativeProcess _emulator;

    public EmulatedLab(params string[] emulatorArgs)
    {
        _emulator =
            new NativeProcess(Folder, ["emulate", Config, "--listen", $"127.0.0.1:{Port}", "--out", Folder["true"], .. emulatorArgs]);
        _emulator.WaitForLog("udp://");
        Environment =
        [
            ("LD_LIBRARY_PATH", Repository.PathOf("out/virtual-usb")),
            ("VIRTUAL_RADIO_DRONES", $"60/2M/{RadioAddress}={Port}"),
            ("VIRTUAL_USB_CABLE", $"{Port}"),
            ("VIRTUAL_USB_UNPLUGGED", Folder["unplugged"]),
        ];
    }

    public static string Config => Repository.Scenario("room3d");

    public TempFolder Folder { get; } = new();

    public int Port { get; } = NativeProcess.FreePort();

    public string UdpUri => $"udp://127.0.0.1:{Port}";

    /// <summary>A claim on a drone holds for the whole machine, so labs that run side by side must not share an address.</summary>
    public string RadioAddress => $"A1A1A1{Port:X4}";

    public string RadioUri => $"radio://0/60/2M/{RadioAddress}";

    public List<(string Name, string Value)> Environment { get; }

    public NativeProcess Start(params string[] args) => new(Folder, args, [.. Environment]);

    /// <summary>Starts a command that takes the config.</summary>
    public NativeProcess Start(string command, string uri, string[] more) =>
        Start([command, Config, "--set", $"drone.cf1.uri={uri}", .. more]);

    public Result Run(params string[] args)
    {
        using var process = Start(args);
        return process.Finish();
    }

    public Result Run(string command, string uri, string[] more)
    {
        using var process = Start(command, uri, more);
        return process.Finish();
    }

    /// <summary>Flies a short mission, and asserts all that every link promises.</summary>
    public Result FlyCleanly(string uri)
    {
        var flight = Run("run", uri, ["--fly", "--out", Folder["run"], "--set", "mission.duration=2"]);
        Assert.True(flight.Code == 0, flight.Errors);
        Assert.Equal(("completed", 0, 0),
            (flight.Json.Text("outcome"), flight.Json.Number("control_allocated_bytes"), flight.Json.Number("gc_collections_in_flight")));

        // A link that allocated even one small object a packet would take tens of kilobytes.
        Assert.InRange(flight.Json.Number("link_allocated_bytes_in_flight"), 0, 4000);
        Truth().AssertLandedUnlocked();
        return flight;
    }

    /// <summary>Ends the emulator, and gives its summary.</summary>
    public System.Text.Json.JsonElement Truth() => _emulator.Signal("TERM").Finish().Json;

    public void Dispose()
    {
        _emulator.Dispose();
        Folder.Dispose();
    }
}
