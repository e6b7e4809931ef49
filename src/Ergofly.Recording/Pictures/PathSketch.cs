namespace Ergofly.Recording;

/// <summary>A path of any length in fixed memory: when it is full, every second point goes.</summary>
internal sealed class PathSketch
{
    private const int Capacity = 16384, FirstStride = 4;

    private readonly List<Vector3> _points = new(Capacity);
    private long _seen;
    private long _stride = FirstStride;

    public IReadOnlyList<Vector3> Points => _points;

    public void Add(Vector3 point)
    {
        if (_points.Count == Capacity)
        {
            for (var i = 0; i < Capacity / 2; i++)
            {
                _points[i] = _points[2 * i];
            }

            _points.RemoveRange(Capacity / 2, Capacity / 2);
            _stride *= 2;
        }

        if (_seen++ % _stride == 0)
        {
            _points.Add(point);
        }
    }

    public void Clear()
    {
        _points.Clear();
        (_seen, _stride) = (0, FirstStride);
    }
}
