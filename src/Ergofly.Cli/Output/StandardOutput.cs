using System.Runtime.InteropServices;

namespace Ergofly.Cli;

/// <summary>Standard output, without the lock that the console's two streams share: a blocked stderr must not hold up the result.</summary>
internal sealed partial class StandardOutput : Stream
{
    public override bool CanRead => false;

    public override bool CanSeek => false;

    public override bool CanWrite => true;

    public override long Length => throw new NotSupportedException();

    public override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

    public override void Write(byte[] buffer, int offset, int count)
    {
        const int Interrupted = 4, TryAgain = 11, ReaderGone = 32;
        for (var rest = buffer.AsSpan(offset, count); !rest.IsEmpty;)
        {
            var written = (int)WriteDescriptor(1, rest, rest.Length);
            var error = written < 0 ? Marshal.GetLastPInvokeError() : 0;
            rest = error == ReaderGone ? []
                : error is 0 or Interrupted or TryAgain ? rest[Math.Max(written, 0)..]
                : throw new IOException($"Cannot write the result: {Marshal.GetPInvokeErrorMessage(error)}.");
        }
    }

    public override void Flush()
    {
    }

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    [LibraryImport("libc", EntryPoint = "write", SetLastError = true)]
    private static partial nint WriteDescriptor(int descriptor, ReadOnlySpan<byte> bytes, nint length);
}
