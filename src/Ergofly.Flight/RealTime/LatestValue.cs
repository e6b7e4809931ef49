namespace Ergofly.Flight;

/// <summary>Hands the newest value from one thread to one other. A triple buffer: neither side ever waits for the other.</summary>
public sealed class LatestValue<T>(Func<T> create)
{
    private const int Fresh = 4;

    private readonly T[] _slots = [create(), create(), create()];
    private int _writing;
    private int _between = 1;
    private int _reading = 2;

    /// <summary>The writer's slot. It holds some older value, so all of it must be written.</summary>
    public ref T Draft => ref _slots[_writing];

    public void Publish() => _writing = Interlocked.Exchange(ref _between, _writing | Fresh) & ~Fresh;

    public void Publish(in T value)
    {
        Draft = value;
        Publish();
    }

    /// <summary>The newest published value. It stays untouched until the next call.</summary>
    public ref readonly T Read()
    {
        if ((Volatile.Read(ref _between) & Fresh) != 0)
        {
            _reading = Interlocked.Exchange(ref _between, _reading) & ~Fresh;
        }

        return ref _slots[_reading];
    }
}
