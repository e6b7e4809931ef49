namespace Ergofly.Flight;

/// <summary>A queue from one thread to one other that never waits. When it is full, new items are dropped.</summary>
public sealed class Ring<T>(int capacity)
    where T : struct
{
    private readonly T[] _items = new T[capacity];
    private long _written;
    private long _read;

    /// <summary>For the writer: how many items will fit.</summary>
    public int Room => _items.Length - (int)(_written - Volatile.Read(ref _read));

    public void Write(in T item)
    {
        if (Room > 0)
        {
            _items[_written % _items.Length] = item;
            Volatile.Write(ref _written, _written + 1);
        }
    }

    /// <summary>For the reader: whether there is nothing to read.</summary>
    public bool IsEmpty => _read == Volatile.Read(ref _written);

    /// <summary>For the reader, unless it is empty: the next item, which stays in the ring.</summary>
    public ref readonly T Next => ref _items[_read % _items.Length];

    public bool TryRead(out T item)
    {
        if (IsEmpty)
        {
            item = default;
            return false;
        }

        item = _items[_read % _items.Length];
        Volatile.Write(ref _read, _read + 1);
        return true;
    }
}
