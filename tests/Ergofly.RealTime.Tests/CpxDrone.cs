using System.Net;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Ergofly.RealTime.Tests;

/// <summary>
/// The drone's end of CPX, on a pseudo-terminal or a TCP port, relaying to an emulated drone. It shares no code with the links.
/// </summary>
internal sealed class CpxDrone : IDisposable
{
    private readonly UdpClient _emulator = new(new IPEndPoint(IPAddress.Loopback, 0));
    private readonly SemaphoreSlim _permit = new(0, 1);
    private readonly Random _random = new(1);
    private readonly List<IDisposable> _owned = [];
    private volatile bool _bridged;

    private CpxDrone(int emulatorPort) => _emulator.Connect(IPAddress.Loopback, emulatorPort);

    public string Uri { get; private set; } = "";

    /// <summary>Frames from the host that would have rebooted a real drone.</summary>
    public int BadFrames { get; private set; }

    public int Corrupted { get; private set; }

    /// <summary>Every frame is split, one in fifty is corrupted, and now and then a permit is lost.</summary>
    public static CpxDrone OnUart(int emulatorPort)
    {
        const int ReadWriteNoTerminal = 0x102;
        var (drone, master) = (new CpxDrone(emulatorPort), posix_openpt(ReadWriteNoTerminal));
        Assert.Equal(0, unlockpt(master));
        var path = Marshal.PtrToStringAnsi(ptsname(master))!;
        drone.Uri = $"serial://{path}";

        // With no slave open, reading the master fails.
        var slave = new SafeFileHandle(open(ptsname(master), ReadWriteNoTerminal), ownsHandle: true);
        var stream = new FileStream(new SafeFileHandle(master, ownsHandle: true), FileAccess.ReadWrite, bufferSize: 0);
        drone._owned.AddRange(slave, stream);
        Background(() => drone.ReadUart(stream));
        Background(() => drone.WriteUart(stream));
        return drone;
    }

    public static CpxDrone OnTcp(int emulatorPort)
    {
        var (drone, listener) = (new CpxDrone(emulatorPort), new TcpListener(IPAddress.Loopback, 0));
        listener.Start();
        drone.Uri = $"tcp://{listener.LocalEndpoint}";
        drone._owned.Add(listener);
        Background(() =>
        {
            using var client = listener.AcceptTcpClient();
            client.NoDelay = true;
            var stream = client.GetStream();
            Background(() => drone.ForEachReply(body => drone.WriteSplit(stream, [(byte)body.Length, 0, .. body])));
            for (var reader = new BinaryReader(stream); ;)
            {
                drone.Handle(reader.ReadBytes(reader.ReadUInt16()));
            }
        });
        return drone;
    }

    public void Dispose()
    {
        _owned.ForEach(owned => owned.Dispose());
        _emulator.Dispose();
        _permit.Dispose();
    }

    private static void Background(Action job) => new Thread(() =>
    {
        // A real drone is never descheduled. Where this is not permitted, it runs on without.
        const int FirstInFirstOut = 1, Priority = 40;
        _ = sched_setscheduler(0, FirstInFirstOut, Priority);
        try
        {
            job();
        }
        catch (Exception ended) when (ended is IOException or SocketException or ObjectDisposedException)
        {
            // The other end has closed.
        }
    })
    { IsBackground = true }.Start();

    private static byte Xor(IEnumerable<byte> bytes) => (byte)bytes.Aggregate(0, (sum, next) => sum ^ next);

    [DllImport("libc")]
    private static extern int posix_openpt(int flags);

    [DllImport("libc")]
    private static extern int unlockpt(int master);

    [DllImport("libc")]
    private static extern nint ptsname(int master);

    [DllImport("libc")]
    private static extern int open(nint path, int flags);

    [DllImport("libc")]
    private static extern int sched_setscheduler(int thread, int policy, in int priority);

    private void ReadUart(Stream stream)
    {
        for (var (reader, frames) = (new BinaryReader(stream), 1); ;)
        {
            if (reader.ReadByte() != 0xFF)
            {
                continue;
            }

            var body = reader.ReadBytes(reader.ReadByte());
            if (body.Length == 0)
            {
                _ = _permit.CurrentCount == 0 ? _permit.Release() : 0;
                continue;
            }

            BadFrames += reader.ReadByte() == Xor([0xFF, (byte)body.Length, .. body]) ? 0 : 1;
            Handle(body);
            WriteSplit(stream, ++frames % 300 == 0 ? [] : [0xFF, 0]);
        }
    }

    private void WriteUart(Stream stream) => ForEachReply(body =>
    {
        _permit.Wait();
        byte[] frame = [0xFF, (byte)body.Length, .. body, Xor([0xFF, (byte)body.Length, .. body])];
        lock (_random)
        {
            if (_random.Next(50) == 0)
            {
                frame[_random.Next(frame.Length)] ^= (byte)_random.Next(1, 256);
                Corrupted++;
            }
        }

        WriteSplit(stream, frame);
    });

    private void ForEachReply(Action<byte[]> send)
    {
        for (IPEndPoint? from = null; ;)
        {
            send([0x0B, 3, .. _emulator.Receive(ref from)]);
        }
    }

    private void WriteSplit(Stream stream, byte[] frame)
    {
        lock (_random)
        {
            var cut = _random.Next(frame.Length);
            stream.Write(frame.AsSpan(0, cut));
            if (_random.Next(10) == 0)
            {
                Thread.Sleep(2);
            }

            stream.Write(frame.AsSpan(cut));
        }
    }

    private void Handle(byte[] body)
    {
        _bridged |= body is [0x19, 1, 0x21, 1];
        if (_bridged && body is [0x19, 3, .. var packet])
        {
            _emulator.Send(packet);
        }
    }
}
