namespace Ergofly.Crazyflie;

/// <summary>Variables that the drone sends together at a fixed period. Those that its firmware lacks read as NaN.</summary>
internal sealed class LogBlock(byte id, int periodMilliseconds, Toc toc, params string[] names)
{
    private const int HeaderBytes = 4;

    private readonly TocEntry?[] _variables = [.. names.Select(toc.Find)];

    public byte Id => id;

    public int PeriodMilliseconds => periodMilliseconds;

    public IEnumerable<TocEntry> Variables => _variables.OfType<TocEntry>();

    /// <param name="values">Gets one value per name.</param>
    /// <param name="milliseconds">The drone's clock, which wraps at 2^24.</param>
    /// <returns>False if the payload belongs to another block or has the wrong length.</returns>
    public bool TryDecode(ReadOnlySpan<byte> payload, Span<float> values, out int milliseconds)
    {
        milliseconds = 0;
        if (payload.Length < HeaderBytes || payload[0] != id)
        {
            return false;
        }

        milliseconds = payload[1] | (payload[2] << 8) | (payload[3] << 16);
        payload = payload[HeaderBytes..];
        for (var i = 0; i < _variables.Length; i++)
        {
            values[i] = float.NaN;
            if (_variables[i] is { Kind: var kind })
            {
                if (payload.Length < kind.Size())
                {
                    return false;
                }

                values[i] = (float)kind.Read(payload);
                payload = payload[kind.Size()..];
            }
        }

        return payload.IsEmpty;
    }
}
