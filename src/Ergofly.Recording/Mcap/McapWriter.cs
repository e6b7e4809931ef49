using System.IO.Hashing;
using Microsoft.Win32.SafeHandles;

namespace Ergofly.Recording;

/// <summary>
/// Writes indexed MCAP files with every checksum, one after another, in fixed memory. Chunks are not compressed, so that any reader
/// opens them and a cut-off one can still be read. The index waits in a nameless file until the end.
/// </summary>
internal sealed class McapWriter : IDisposable
{
    private readonly List<McapSchema> _schemas = [];
    private readonly List<Channel> _channels = [];
    private readonly ByteBuffer _schemaRecords = new(16384), _channelRecords = new(1024), _chunk = new(1 << 19), _out = new(1 << 19);
    private readonly Crc32 _crc = new();
    private SafeFileHandle? _file;
    private SafeFileHandle? _index;
    private long _indexLength;
    private int _chunks;
    private (long First, long Last) _chunkTimes, _fileTimes;

    /// <summary>Of the file, without the chunk that is being filled.</summary>
    public long Length { get; private set; }

    public int PendingBytes => _chunk.Length;

    public SafeFileHandle File => _file ?? throw new InvalidOperationException("No file is open.");

    private static (long, long) NoTimes => (long.MaxValue, 0);

    /// <summary>Before the first file is opened.</summary>
    /// <returns>The channel's number.</returns>
    public int Declare(string topic, McapSchema schema, params ReadOnlySpan<(string Key, string Value)> metadata)
    {
        if (!_schemas.Contains(schema))
        {
            _schemas.Add(schema);
            var schemaStart = _schemaRecords.BeginRecord(McapOp.Schema);
            _schemaRecords.Add((ushort)_schemas.Count).AddText(schema.Name).AddText(schema.Encoding).AddText(schema.Definition)
                .EndRecord(schemaStart);
        }

        var start = _channelRecords.BeginRecord(McapOp.Channel);
        _channelRecords.Add((ushort)_channels.Count).Add((ushort)(_schemas.IndexOf(schema) + 1)).AddText(topic)
            .AddText(schema.MessageEncoding);
        var map = _channelRecords.Add(0).Length;
        foreach (var (key, value) in metadata)
        {
            _channelRecords.AddText(key).AddText(value);
        }

        _channelRecords.Set(map - sizeof(int), _channelRecords.Length - map);
        _channelRecords.EndRecord(start);
        _channels.Add(new Channel());
        return _channels.Count - 1;
    }

    /// <param name="index">A scratch file. Both are closed with the writer.</param>
    public void Open(SafeFileHandle file, SafeFileHandle index, string library)
    {
        (_file, _index, Length, _indexLength, _chunks, _chunkTimes, _fileTimes) = (file, index, 0, 0, 0, NoTimes, NoTimes);
        _crc.Reset();
        _channels.ForEach(channel => channel.Messages = 0);
        var start = _out.Clear().AddBytes(McapFormat.Magic).BeginRecord(McapOp.Header);
        _out.AddText("").AddText(library).EndRecord(start);
        Write(_out.AddBytes(_schemaRecords.Written).AddBytes(_channelRecords.Written).Written);
    }

    public void Add(int channel, long nanoseconds, ReadOnlySpan<byte> message)
    {
        _channels[channel].Index.Add(nanoseconds).Add((long)_chunk.Length);
        var start = _chunk.BeginRecord(McapOp.Message);
        _chunk.Add((ushort)channel).Add((uint)++_channels[channel].Messages).Add(nanoseconds).Add(nanoseconds).AddBytes(message)
            .EndRecord(start);
        _chunkTimes = (Math.Min(_chunkTimes.First, nanoseconds), Math.Max(_chunkTimes.Last, nanoseconds));
    }

    /// <summary>Hands what has been added to the operating system.</summary>
    public void EndChunk()
    {
        if (_chunk.Length == 0)
        {
            return;
        }

        var (offset, size) = (Length, (long)_chunk.Length);
        var start = _out.Clear().BeginRecord(McapOp.Chunk);
        _out.Add(_chunkTimes.First).Add(_chunkTimes.Last).Add(size).Add(Crc32.HashToUInt32(_chunk.Written)).AddText("").Add(size);
        _out.AddBytes(_chunk.Written).EndRecord(start);

        // The chunk's buffer is free now, and takes its entry in the file's index.
        var chunkLength = (long)_out.Length;
        var entry = _chunk.Clear().BeginRecord(McapOp.ChunkIndex);
        var map = _chunk.Add(_chunkTimes.First).Add(_chunkTimes.Last).Add(offset).Add(chunkLength).Add(0).Length;
        for (var id = 0; id < _channels.Count; id++)
        {
            if (_channels[id].Index is { Length: > 0 } index)
            {
                _chunk.Add((ushort)id).Add(offset + _out.Length);
                start = _out.BeginRecord(McapOp.MessageIndex);
                _out.Add((ushort)id).Add(index.Length).AddBytes(index.Written).EndRecord(start);
                index.Clear();
            }
        }

        _chunk.Set(map - sizeof(int), _chunk.Length - map);
        _chunk.Add(_out.Length - chunkLength).AddText("").Add(size).Add(size).EndRecord(entry);
        Write(_out.Written);
        RandomAccess.Write(_index!, _chunk.Written, _indexLength);
        _fileTimes = (Math.Min(_fileTimes.First, _chunkTimes.First), Math.Max(_fileTimes.Last, _chunkTimes.Last));
        (_indexLength, _chunks, _chunkTimes) = (_indexLength + _chunk.Length, _chunks + 1, NoTimes);
        _chunk.Clear();
    }

    /// <summary>Writes the summary and the index, and closes the file.</summary>
    public void Finish()
    {
        EndChunk();
        Write(_out.Clear().Add(McapOp.DataEnd).Add((long)sizeof(uint)).Add(_crc.GetCurrentHashAsUInt32()).Written);
        _crc.Reset();
        ReadOnlySpan<McapOp> groups = [McapOp.Schema, McapOp.Channel, McapOp.Statistics, McapOp.ChunkIndex];
        ReadOnlySpan<long> edges = [Length, Write(_schemaRecords.Written), Write(_channelRecords.Written), WriteStatistics(), CopyIndex()];
        _out.Clear();
        for (var i = 0; i < groups.Length; i++)
        {
            var start = _out.BeginRecord(McapOp.SummaryOffset);
            _out.Add(groups[i]).Add(edges[i]).Add(edges[i + 1] - edges[i]).EndRecord(start);
        }

        Write(_out.Add(McapOp.Footer).Add(20L).Add(edges[0]).Add(edges[^1]).Written);
        Write(_out.Clear().Add(_crc.GetCurrentHashAsUInt32()).AddBytes(McapFormat.Magic).Written);
        Dispose();
    }

    /// <summary>Closes the file as it stands.</summary>
    public void Dispose()
    {
        _file?.Dispose();
        _index?.Dispose();
        (_file, _index) = (null, null);
    }

    private long WriteStatistics()
    {
        var start = _out.Clear().BeginRecord(McapOp.Statistics);
        _out.Add(_channels.Sum(channel => channel.Messages)).Add((ushort)_schemas.Count).Add(_channels.Count).Add(0).Add(0).Add(_chunks);
        _out.Add(Math.Min(_fileTimes.First, _fileTimes.Last)).Add(_fileTimes.Last).Add(_channels.Count * (sizeof(ushort) + sizeof(long)));
        for (var id = 0; id < _channels.Count; id++)
        {
            _out.Add((ushort)id).Add(_channels[id].Messages);
        }

        _out.EndRecord(start);
        return Write(_out.Written);
    }

    private long CopyIndex()
    {
        var block = _out.Clear().GetSpan();
        long copied = 0;
        for (int count; (count = RandomAccess.Read(_index!, block, copied)) > 0; copied += count)
        {
            Write(block[..count]);
        }

        return Length;
    }

    /// <returns>The file's new length.</returns>
    private long Write(ReadOnlySpan<byte> bytes)
    {
        RandomAccess.Write(File, bytes, Length);
        _crc.Append(bytes);
        return Length += bytes.Length;
    }

    private sealed class Channel
    {
        /// <summary>The time and offset of each of its messages in the chunk that is being filled.</summary>
        public ByteBuffer Index { get; } = new(8192);

        public long Messages { get; set; }
    }
}
