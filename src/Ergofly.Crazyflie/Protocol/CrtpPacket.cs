using System.Buffers.Binary;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace Ergofly.Crazyflie;

public enum CrtpPort
{
    Console = 0,
    Param = 2,
    Attitude = 3,
    Memory = 4,
    Log = 5,
    Localization = 6,
    Setpoint = 7,
    HighLevel = 8,
    Supervisor = 9,
    Platform = 13,
    Link = 15,
}

/// <summary>A header byte and up to 30 bytes of little-endian payload, held by value. The Add methods return a longer copy.</summary>
public struct CrtpPacket
{
    public const int MaxPayload = 30;

    // Both are set on everything sent, as cflib does. The radio's safelink uses them for its counters.
    private const int LinkBits = 0x0C;

    private Buffer _bytes;
    private byte _payloadLength;

    public CrtpPacket(CrtpPort port, int channel) => _bytes[0] = (byte)(((int)port << 4) | LinkBits | (channel & 3));

    public readonly CrtpPort Port => (CrtpPort)(_bytes[0] >> 4);

    public readonly int Channel => _bytes[0] & 3;

    /// <summary>Header and payload, as on the wire.</summary>
    [UnscopedRef]
    public readonly ReadOnlySpan<byte> Bytes => _bytes[..(1 + _payloadLength)];

    [UnscopedRef]
    public readonly ReadOnlySpan<byte> Payload => _bytes[1..(1 + _payloadLength)];

    /// <returns>False if the bytes are too few or too many to be a packet.</returns>
    public static bool TryParse(ReadOnlySpan<byte> bytes, out CrtpPacket packet)
    {
        packet = default;
        if (bytes.IsEmpty || !bytes.TryCopyTo(packet._bytes))
        {
            return false;
        }

        packet._payloadLength = (byte)(bytes.Length - 1);
        return true;
    }

    public readonly bool Is(CrtpPort port, int channel) => Port == port && Channel == channel;

    public readonly CrtpPacket Add(params ReadOnlySpan<byte> bytes)
    {
        var longer = this;
        bytes.CopyTo(longer._bytes[(1 + _payloadLength)..]);
        longer._payloadLength += (byte)bytes.Length;
        return longer;
    }

    public readonly CrtpPacket AddU16(int value) => Add((byte)value, (byte)(value >> 8));

    public readonly CrtpPacket AddU32(uint value)
    {
        Span<byte> bytes = stackalloc byte[sizeof(uint)];
        BinaryPrimitives.WriteUInt32LittleEndian(bytes, value);
        return Add(bytes);
    }

    public readonly CrtpPacket AddF32(float value) => AddU32(BitConverter.SingleToUInt32Bits(value));

    public readonly CrtpPacket AddF32(Vector3 value) => AddF32(value.X).AddF32(value.Y).AddF32(value.Z);

    public override readonly string ToString() => Convert.ToHexStringLower(Bytes);

    [InlineArray(1 + MaxPayload)]
    private struct Buffer
    {
        private byte _first;
    }
}
