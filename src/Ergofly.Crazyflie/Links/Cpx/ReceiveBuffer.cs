namespace Ergofly.Crazyflie;

/// <summary>Holds a stream's bytes until they make whole frames.</summary>
internal sealed class ReceiveBuffer
{
    private readonly byte[] _bytes = new byte[4096];
    private int _length;

    public ReadOnlySpan<byte> Pending => _bytes.AsSpan(0, _length);

    public Span<byte> Space => _bytes.AsSpan(_length);

    public void Added(int count) => _length += count;

    public void Consume(int count)
    {
        Pending[count..].CopyTo(_bytes);
        _length -= count;
    }

    public void Clear() => _length = 0;
}
