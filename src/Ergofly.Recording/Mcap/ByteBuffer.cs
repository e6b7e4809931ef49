using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;

namespace Ergofly.Recording;

/// <summary>
/// Little-endian values, one after the other, in memory that is used again. Every processor that Ergofly runs on is little-endian.
/// </summary>
internal sealed class ByteBuffer(int capacity) : IBufferWriter<byte>
{
    private byte[] _bytes = GC.AllocateUninitializedArray<byte>(capacity);

    public int Length { get; private set; }

    public Span<byte> Written => _bytes.AsSpan(0, Length);

    public ByteBuffer Clear()
    {
        Length = 0;
        return this;
    }

    public ByteBuffer Add<T>(T value)
        where T : unmanaged => AddBytes(MemoryMarshal.AsBytes(new ReadOnlySpan<T>(in value)));

    public ByteBuffer AddBytes(ReadOnlySpan<byte> bytes)
    {
        bytes.CopyTo(GetSpan(bytes.Length));
        Length += bytes.Length;
        return this;
    }

    /// <summary>Its length in four bytes, then UTF-8.</summary>
    public ByteBuffer AddText(string text)
    {
        var length = Encoding.UTF8.GetByteCount(text);
        Add(length).Advance(Encoding.UTF8.GetBytes(text, GetSpan(length)));
        return this;
    }

    /// <summary>Overwrites what was added at a position.</summary>
    public void Set<T>(int position, T value)
        where T : unmanaged => MemoryMarshal.Write(_bytes.AsSpan(position), in value);

    public void Advance(int count) => Length += count;

    public Span<byte> GetSpan(int sizeHint = 0) => GetMemory(sizeHint).Span;

    public Memory<byte> GetMemory(int sizeHint = 0)
    {
        if (_bytes.Length - Length <= sizeHint)
        {
            Array.Resize(ref _bytes, Math.Max(2 * _bytes.Length, Length + sizeHint + 1));
        }

        return _bytes.AsMemory(Length);
    }
}

/// <summary>Reads what a <see cref="ByteBuffer"/> wrote.</summary>
/// <exception cref="InvalidDataException">The bytes end too soon.</exception>
internal ref struct ByteCursor(ReadOnlySpan<byte> bytes)
{
    public ReadOnlySpan<byte> Rest { get; private set; } = bytes;

    public T Take<T>()
        where T : unmanaged => MemoryMarshal.Read<T>(TakeBytes(Unsafe.SizeOf<T>()));

    public ReadOnlySpan<byte> TakeBytes(long count)
    {
        var taken = count >= 0 && count <= Rest.Length
            ? Rest[..(int)count]
            : throw new InvalidDataException("a value runs past the end of its record");
        Rest = Rest[taken.Length..];
        return taken;
    }

    public string TakeText() => Encoding.UTF8.GetString(TakeBytes(Take<uint>()));
}
