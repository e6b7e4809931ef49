using System.Buffers.Text;

namespace Ergofly.Flight;

/// <summary>
/// Reads JSON from bytes, and reports bad input by going into a failed state in which every read gives nothing. Utf8JsonReader
/// throws instead, and a flood of bad datagrams would then allocate its way to a collection. Strings may not hold escapes.
/// </summary>
internal ref struct JsonCursor(ReadOnlySpan<byte> text)
{
    private ReadOnlySpan<byte> _rest = text;
    private bool _justOpened;

    public bool HasFailed { get; private set; }

    public readonly bool IsAtEnd => _rest.TrimStart(" \t\r\n"u8).IsEmpty;

    public void Require(bool condition)
    {
        if (!condition)
        {
            HasFailed = true;
            _rest = [];
        }
    }

    public bool TryTake(char symbol)
    {
        _rest = _rest.TrimStart(" \t\r\n"u8);
        if (_rest.IsEmpty || _rest[0] != symbol)
        {
            return false;
        }

        _rest = _rest[1..];
        return true;
    }

    /// <summary>Steps into an object or array.</summary>
    public void Open(char bracket)
    {
        Require(TryTake(bracket));
        _justOpened = true;
    }

    /// <summary>Steps to the next element; false at the closing bracket.</summary>
    public bool Next(char closing)
    {
        var closed = TryTake(closing);
        Require(closed || _justOpened || TryTake(','));
        _justOpened = false;
        return !closed && !HasFailed;
    }

    /// <summary>Steps to an object's next member; false at its end.</summary>
    public bool NextKey(out ReadOnlySpan<byte> key)
    {
        var more = Next('}');
        key = more ? Text() : [];
        Require(!more || TryTake(':'));
        return more && !HasFailed;
    }

    public ReadOnlySpan<byte> Text()
    {
        var end = TryTake('"') ? _rest.IndexOfAny("\"\\"u8) : -1;
        Require(end >= 0 && _rest[end] == '"');
        if (HasFailed)
        {
            return [];
        }

        var text = _rest[..end];
        _rest = _rest[(end + 1)..];
        return text;
    }

    /// <summary>NaN and infinity lie in no range.</summary>
    public double Number(double least, double most)
    {
        _rest = _rest.TrimStart(" \t\r\n"u8);
        Require(Utf8Parser.TryParse(_rest, out double value, out var length) && value >= least && value <= most);
        if (HasFailed)
        {
            return least;
        }

        _rest = _rest[length..];
        return value;
    }

    public long Whole(long most)
    {
        var value = Number(0, most);
        Require(double.IsInteger(value));
        return (long)value;
    }

    /// <summary>An array of up to four numbers, or one bare number.</summary>
    /// <returns>How many there were.</returns>
    public int Numbers(out Vector4 values, double least, double most)
    {
        values = default;
        _justOpened = TryTake('[');
        if (!_justOpened)
        {
            values = new Vector4((float)Number(least, most));
            return 1;
        }

        var count = 0;
        for (; Next(']'); count++)
        {
            Require(count < 4);
            values[count % 4] = (float)Number(least, most);
        }

        Require(count > 1);
        return count;
    }
}
