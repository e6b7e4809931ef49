using System.Runtime.InteropServices;

namespace Ergofly.Crazyflie;

/// <summary>A raw 8N1 serial port that never blocks. System.IO.Ports is not used because it allocates on every read and write.</summary>
internal sealed partial class Terminal : IDisposable
{
    // These values, and the layout of termios2, are the same on x86-64 and arm64.
    private const int ReadWrite = 2, NoControllingTerminal = 0x100, NonBlocking = 0x800, CloseOnExec = 0x80000;
    private const int ExclusiveNoWait = 2 | 4, TryAgain = 11, Interrupted = 4, NoSuchFile = 2, Denied = 13;
    private const uint SetAndFlush = 0x402C542D, OtherBaud = 0x1000, EightBits = 0x30, Receive = 0x80, NoModem = 0x800;
    private const string Library = "libc";

    private readonly int _descriptor;

    /// <exception cref="CrazyflieException">The port cannot be had.</exception>
    public Terminal(string path, int baud)
    {
        _descriptor = OpenFile(path, ReadWrite | NoControllingTerminal | NonBlocking | CloseOnExec);
        if (_descriptor < 0)
        {
            throw new CrazyflieException(Marshal.GetLastPInvokeError() switch
            {
                NoSuchFile => $"there is no serial port {path}. Correct the URI, or enable the UART",
                Denied => $"no permission for {path}. Join the group dialout",
                _ => $"cannot open {path}: {Marshal.GetLastPInvokeErrorMessage()}",
            });
        }

        // termios2: four flag words, the line discipline and control characters, and two speeds. VMIN = 1 makes 0 bytes mean a hang-up.
        ReadOnlySpan<uint> settings = [0, 0, OtherBaud | EightBits | Receive | NoModem, 0, 0, 1 << 24, 0, 0, 0, (uint)baud, (uint)baud];
        var problem = Lock(_descriptor, ExclusiveNoWait) < 0 ? $"another program is using {path}. Stop it"
            : Control(_descriptor, SetAndFlush, settings) < 0 ? $"{path} is not a serial port that can run at {baud} baud"
            : null;
        if (problem is not null)
        {
            Dispose();
            throw new CrazyflieException(problem);
        }
    }

    /// <returns>The bytes read, which may be none; negative if the port has gone.</returns>
    public int Read(Span<byte> buffer) => ReadFile(_descriptor, buffer, buffer.Length) switch
    {
        > 0 and var count => (int)count,
        < 0 when Marshal.GetLastPInvokeError() is TryAgain or Interrupted => 0,
        _ => -1,
    };

    /// <summary>Permits keep far less in flight than the driver buffers, so a write is whole. A failure shows at the next read.</summary>
    public void Write(ReadOnlySpan<byte> bytes) => _ = WriteFile(_descriptor, bytes, bytes.Length);

    public void Dispose() => _ = CloseFile(_descriptor);

    [LibraryImport(Library, EntryPoint = "open", SetLastError = true, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int OpenFile(string path, int flags);

    [LibraryImport(Library, EntryPoint = "flock")]
    private static partial int Lock(int descriptor, int operation);

    [LibraryImport(Library, EntryPoint = "ioctl")]
    private static partial int Control(int descriptor, nuint request, ReadOnlySpan<uint> argument);

    [LibraryImport(Library, EntryPoint = "read", SetLastError = true)]
    private static partial nint ReadFile(int descriptor, Span<byte> buffer, nint length);

    [LibraryImport(Library, EntryPoint = "write")]
    private static partial nint WriteFile(int descriptor, ReadOnlySpan<byte> bytes, nint length);

    [LibraryImport(Library, EntryPoint = "close")]
    private static partial int CloseFile(int descriptor);
}
