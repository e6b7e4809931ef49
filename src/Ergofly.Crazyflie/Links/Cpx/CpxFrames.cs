namespace Ergofly.Crazyflie;

/// <summary>CPX, which carries CRTP over a UART or TCP: a route byte, a function byte, and data.</summary>
internal static class CpxFrames
{
    public const int LongestUartBody = 100;
    public const byte UartStart = 0xFF;

    private const byte HostToStm32 = 0x19, SystemFunction = 1, CrtpFunction = 3, FunctionBits = 0x3F;

    /// <summary>On a UART: the other side may send one frame.</summary>
    public static ReadOnlySpan<byte> Permit => [UartStart, 0];

    public static ReadOnlySpan<byte> BridgeCrtp => [HostToStm32, SystemFunction, 0x21, 1];

    /// <summary>Without this the firmware wipes its log blocks.</summary>
    public static ReadOnlySpan<byte> ClientConnected => [HostToStm32, SystemFunction, 0x20, 1];

    public static ReadOnlySpan<byte> Wrap(in CrtpPacket packet, Span<byte> body)
    {
        (body[0], body[1]) = (HostToStm32, CrtpFunction);
        packet.Bytes.CopyTo(body[2..]);
        return body[..(2 + packet.Bytes.Length)];
    }

    /// <returns>The CRTP bytes; empty if the body has another function.</returns>
    public static ReadOnlySpan<byte> Unwrap(ReadOnlySpan<byte> body) =>
        body.Length > 2 && (body[1] & FunctionBits) == CrtpFunction ? body[2..] : [];

    public static ReadOnlySpan<byte> ForUart(ReadOnlySpan<byte> body, Span<byte> frame)
    {
        (frame[0], frame[1]) = (UartStart, (byte)body.Length);
        body.CopyTo(frame[2..]);
        frame[2 + body.Length] = Checksum(frame[..(2 + body.Length)]);
        return frame[..(3 + body.Length)];
    }

    public static ReadOnlySpan<byte> ForTcp(ReadOnlySpan<byte> body, Span<byte> frame)
    {
        (frame[0], frame[1]) = ((byte)body.Length, 0);
        body.CopyTo(frame[2..]);
        return frame[..(2 + body.Length)];
    }

    /// <summary>Finds the first UART frame. There is no escaping, so after a bad one the search resumes one byte on.</summary>
    /// <param name="body">Empty for a permit.</param>
    /// <param name="consumed">How many bytes are done with, whether or not a frame was found.</param>
    public static bool TryReadUart(ReadOnlySpan<byte> bytes, out ReadOnlySpan<byte> body, out int consumed)
    {
        body = [];
        for (consumed = 0; consumed < bytes.Length; consumed++)
        {
            var rest = bytes[consumed..];
            if (rest[0] != UartStart || rest is [_, 1 or > LongestUartBody, ..])
            {
                continue;
            }

            var length = rest.Length < 2 ? int.MaxValue : rest[1] == 0 ? 2 : 3 + rest[1];
            if (length > rest.Length)
            {
                return false;
            }

            if (length == 2 || Checksum(rest[..length]) == 0)
            {
                body = length == 2 ? [] : rest[2..(length - 1)];
                consumed += length;
                return true;
            }
        }

        return false;
    }

    private static byte Checksum(ReadOnlySpan<byte> bytes)
    {
        byte sum = 0;
        foreach (var value in bytes)
        {
            sum ^= value;
        }

        return sum;
    }
}
