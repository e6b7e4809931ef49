namespace Ergofly.Recording;

/// <summary>The record types of MCAP that Ergofly writes. Each record is its type, its length in eight bytes, and its content.</summary>
internal enum McapOp : byte
{
    Header = 1,
    Footer = 2,
    Schema = 3,
    Channel = 4,
    Message = 5,
    Chunk = 6,
    MessageIndex = 7,
    ChunkIndex = 8,
    Statistics = 0x0B,
    SummaryOffset = 0x0E,
    DataEnd = 0x0F,
}

/// <param name="Encoding">Of the definition.</param>
internal sealed record McapSchema(string Name, string Encoding, string Definition, string MessageEncoding);

internal static class McapFormat
{
    public const int PrefixBytes = 9;

    public static ReadOnlySpan<byte> Magic => [0x89, (byte)'M', (byte)'C', (byte)'A', (byte)'P', (byte)'0', (byte)'\r', (byte)'\n'];

    /// <returns>What <see cref="EndRecord"/> needs.</returns>
    public static int BeginRecord(this ByteBuffer buffer, McapOp op) => buffer.Add(op).Add(0L).Length;

    public static void EndRecord(this ByteBuffer buffer, int start) => buffer.Set(start - sizeof(long), (long)(buffer.Length - start));
}
