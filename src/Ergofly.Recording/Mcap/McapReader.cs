using System.IO.Hashing;
using Microsoft.Win32.SafeHandles;

namespace Ergofly.Recording;

internal sealed record McapChannel(string Topic, IReadOnlyDictionary<string, string> Metadata);

/// <summary>
/// Reads an uncompressed MCAP file from front to back. It needs no index, so the file may be cut off anywhere, or still growing.
/// </summary>
internal sealed class McapReader(string path) : IDisposable
{
    private const int LongestRecord = 1 << 29, ChunkHeadBytes = 40;

    private readonly SafeFileHandle _file = File.OpenHandle(path, share: FileShare.ReadWrite | FileShare.Delete);
    private readonly Dictionary<ushort, McapChannel> _channels = [];
    private readonly ByteBuffer _record = new(1 << 16);
    private long _position;

    /// <returns>False to stop reading.</returns>
    public delegate bool MessageHandler(McapChannel channel, ReadOnlySpan<byte> message);

    /// <summary>The end of the data has been met, so the file was closed in good order.</summary>
    public bool IsComplete { get; private set; }

    /// <summary>Chunks that were left out, because their checksum is wrong.</summary>
    public int DamagedChunks { get; private set; }

    public DateTime LastWritten => File.GetLastWriteTimeUtc(_file);

    /// <summary>Reads on from where the last call ended.</summary>
    /// <param name="isGrowing">Waits for the rest of a last, incomplete chunk. Otherwise its whole messages are taken.</param>
    /// <exception cref="InvalidDataException">It is no MCAP file, or one that this reader cannot take.</exception>
    public void Read(MessageHandler handle, bool isGrowing = false)
    {
        if (_position == 0)
        {
            var magic = Load(0, McapFormat.Magic.Length);
            _position = !McapFormat.Magic.StartsWith(magic) ? throw new InvalidDataException("it is not an MCAP file")
                : magic.Length == McapFormat.Magic.Length ? magic.Length : 0;
        }

        while (_position > 0 && !IsComplete && Load(_position, McapFormat.PrefixBytes) is { Length: McapFormat.PrefixBytes } prefix)
        {
            // After a loss of power, a file may end in zeros.
            var (op, length) = ((McapOp)prefix[0], new ByteCursor(prefix[1..]).Take<long>());
            if (op == 0 || length is < 0 or > LongestRecord)
            {
                return;
            }

            var content = Load(_position + McapFormat.PrefixBytes, (int)length);
            if (content.Length < length)
            {
                _ = !isGrowing && op == McapOp.Chunk && content.Length > ChunkHeadBytes && TakeAll(content[ChunkHeadBytes..], handle);
                return;
            }

            _position += McapFormat.PrefixBytes + length;
            if (!(op == McapOp.Chunk ? TakeChunk(content, handle) : Take(op, content, handle)))
            {
                return;
            }
        }
    }

    public void Dispose() => _file.Dispose();

    /// <summary>As much of it as the file has.</summary>
    private ReadOnlySpan<byte> Load(long offset, int length)
    {
        length = length > 1 << 16 ? (int)Math.Clamp(RandomAccess.GetLength(_file) - offset, 0, length) : length;
        var space = _record.GetSpan(length)[..length];
        return space[..RandomAccess.Read(_file, space, offset)];
    }

    private bool TakeChunk(ReadOnlySpan<byte> content, MessageHandler handle)
    {
        var cursor = new ByteCursor(content);
        cursor.TakeBytes(3 * sizeof(long));
        var crc = cursor.Take<uint>();
        if (cursor.TakeText() is "zstd" or "lz4")
        {
            throw new InvalidDataException("another tool has compressed it. Give the original, or undo that with 'mcap decompress'");
        }

        var records = cursor.Rest[Math.Min(sizeof(long), cursor.Rest.Length)..];
        var isSound = crc == 0 || crc == Crc32.HashToUInt32(records);
        DamagedChunks += isSound ? 0 : 1;
        return !isSound || TakeAll(records, handle);
    }

    private bool TakeAll(ReadOnlySpan<byte> records, MessageHandler handle)
    {
        for (var cursor = new ByteCursor(records); cursor.Rest.Length >= McapFormat.PrefixBytes;)
        {
            var (op, length) = (cursor.Take<McapOp>(), cursor.Take<long>());
            if (length < 0 || length > cursor.Rest.Length)
            {
                break;
            }

            if (!Take(op, cursor.TakeBytes(length), handle))
            {
                return false;
            }
        }

        return true;
    }

    private bool Take(McapOp op, ReadOnlySpan<byte> content, MessageHandler handle)
    {
        var cursor = new ByteCursor(content);
        IsComplete |= op == McapOp.DataEnd;
        if (op == McapOp.Channel)
        {
            var (id, _, topic, _) = (cursor.Take<ushort>(), cursor.Take<ushort>(), cursor.TakeText(), cursor.TakeText());
            var metadata = new Dictionary<string, string>();
            for (var map = new ByteCursor(cursor.TakeBytes(cursor.Take<uint>())); !map.Rest.IsEmpty;)
            {
                metadata[map.TakeText()] = map.TakeText();
            }

            _channels[id] = new McapChannel(topic, metadata);
        }
        else if (op == McapOp.Message && _channels.TryGetValue(cursor.Take<ushort>(), out var channel))
        {
            cursor.TakeBytes(sizeof(uint) + (2 * sizeof(long)));
            return handle(channel, cursor.Rest);
        }

        return true;
    }
}
