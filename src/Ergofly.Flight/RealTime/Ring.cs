namespace Ergofly.Flight;

/// <summary>A queue from one thread to one other that never waits. When it is full, new items are dropped and counted.</summary>
public sealed class Ring<T>(int capacity)
    where T : struct
{
    private readonly T[] _items = new T[capacity];
    private long _written;
    private long _read;
    private long _dropped;

    public long Dropped => Volatile.Read(ref _dropped);

    public void Write(in T item)
    {
        if (_written - Volatile.Read(ref _read) == _items.Length)
        {
            Volatile.Write(ref _dropped, _dropped + 1);
            return;
        }

        _items[_written % _items.Length] = item;
        Volatile.Write(ref _written, _written + 1);
    }

    public bool TryRead(out T item)
    {
        if (_read == Volatile.Read(ref _written))
        {
            item = default;
            return false;
        }

        item = _items[_read % _items.Length];
        Volatile.Write(ref _read, _read + 1);
        return true;
    }
}
