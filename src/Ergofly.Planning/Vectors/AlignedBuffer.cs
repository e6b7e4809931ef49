using System.Runtime.CompilerServices;

namespace Ergofly.Planning;

/// <summary>Floats that never move, start on a cache line, and may be read one vector past either end.</summary>
internal readonly unsafe struct AlignedBuffer
{
    private const int LineBytes = 64;
    private readonly float[] _storage;
    private readonly int _offset;

    public AlignedBuffer(int length)
    {
        _storage = GC.AllocateArray<float>(checked(length + (3 * Simd.MaxLanes)), pinned: true);
        var first = (nuint)Unsafe.AsPointer(ref _storage[0]);
        _offset = Simd.MaxLanes + (int)((LineBytes - (first % LineBytes)) % LineBytes / sizeof(float));
        Pointer = (float*)first + _offset;
        Length = length;
    }

    public int Length { get; }

    /// <summary>Valid while this buffer is reachable.</summary>
    public float* Pointer { get; }

    public Span<float> Span => _storage.AsSpan(_offset, Length);

    /// <summary>A lane mask that is set for the first <paramref name="count"/> of <paramref name="length"/> elements.</summary>
    public static AlignedBuffer Mask(int count, int length)
    {
        var mask = new AlignedBuffer(length);
        mask.Span[..count].Fill(BitConverter.Int32BitsToSingle(-1));
        return mask;
    }
}
