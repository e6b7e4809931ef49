namespace Ergofly.Planning;

/// <summary>
/// Draws a first guess for the rest of a mission: stops sampled from where time is still owed, in a short order, with equal time at
/// each. Gradients can bend a path but cannot reorder its visits, so this is what decides how often it crosses empty space.
/// </summary>
internal sealed class TourDrawer(Basis basis, Random random)
{
    private const int MostStops = 40, MostFirstPassStops = 10;

    /// <summary>A truncated cosine series ripples. What is under this share of its peak is taken for ripple.</summary>
    private const double RippleShare = 0.06;

    private readonly double[] _smoothed = new double[basis.Count];
    private readonly double[] _owed = new double[Roadmap.MostNodes];
    private readonly int[] _stops = new int[MostStops + 1];
    private Roadmap _map = null!;
    private Pen _pen;

    /// <summary>Finds how much time each place is owed.</summary>
    /// <param name="wanted">The coefficients that the rest of the path should have.</param>
    public void Survey(Roadmap map, ReadOnlySpan<double> wanted)
    {
        _map = map;
        for (var k = 0; k < _smoothed.Length; k++)
        {
            _smoothed[k] = wanted[k] * Math.Exp(-1.5 * basis.Mode(k).LengthSquared() / (basis.Modes * basis.Modes));
        }

        var peak = 0.0;
        for (var node = 0; node < map.PlaceCount; node++)
        {
            peak = Math.Max(peak, _owed[node] = basis.Evaluate(_smoothed, map[node]));
        }

        for (var node = 0; node < map.PlaceCount; node++)
        {
            _owed[node] = _owed[node] > RippleShare * peak ? _owed[node] : 0;
        }
    }

    /// <summary>Leaves all but a share of what is owed to other vehicles: that which is furthest from home.</summary>
    public void KeepNearest(int home, double share)
    {
        if (home < 0 || share >= 1)
        {
            return;
        }

        var (near, far, wanted) = (0f, 4 * basis.Workspace.Size.Length(), share * OwedWithin(home, float.MaxValue));
        for (var round = 0; round < 12; round++)
        {
            (near, far) = OwedWithin(home, (near + far) / 2) < wanted ? ((near + far) / 2, far) : (near, (near + far) / 2);
        }

        for (var node = 0; node < _map.PlaceCount; node++)
        {
            _owed[node] = _map.Distance(home, node) <= far ? _owed[node] : 0;
        }
    }

    /// <param name="home">The roadmap's node nearest to the start, or -1.</param>
    /// <param name="stride">How far one step goes at full speed.</param>
    /// <param name="firstPassPoints">Points by which every part should have been seen once.</param>
    /// <param name="points">Points that count; the rest repeat the last.</param>
    public void Draw(PathSet paths, int path, Vector3 start, int home, float stride, int firstPassPoints, int points)
    {
        _pen = new Pen(paths, path, start, stride);
        if (home >= 0 && firstPassPoints > 0)
        {
            home = Lap(home, random.Next(MostFirstPassStops / 2, MostFirstPassStops + 1), Math.Min(firstPassPoints, points));
        }

        if (home >= 0)
        {
            Lap(home, random.Next(MostStops / 3, MostStops + 1), points);
        }

        _pen.Linger(paths.Points, random);
    }

    private double OwedWithin(int home, float distance)
    {
        var total = 0.0;
        for (var node = 0; node < _map.PlaceCount; node++)
        {
            total += _map.Distance(home, node) <= distance ? _owed[node] : 0;
        }

        return total;
    }

    /// <returns>Where the lap ends.</returns>
    private int Lap(int home, int count, int untilPoint)
    {
        count = Sample(home, count);
        Shorten(count);
        var length = 0f;
        while (count > 0 && (length = Length(count)) > (untilPoint - _pen.Point) * _pen.Stride)
        {
            count--;
        }

        var spare = untilPoint - _pen.Point - (length / _pen.Stride);
        for (var stop = 1; stop <= count; stop++)
        {
            for (var node = _stops[stop - 1]; ; node = _map.Towards(node, _stops[stop]))
            {
                _pen.MoveTo(_map[node]);
                if (node == _stops[stop])
                {
                    break;
                }
            }

            _pen.Linger(_pen.Point + (int)(spare * stop / count) - (int)(spare * (stop - 1) / count), random);
        }

        return _stops[count];
    }

    /// <summary>Systematic sampling, which gives every part of the target its share of stops with the least chance in it.</summary>
    private int Sample(int home, int count)
    {
        double Owed(int node) => float.IsFinite(_map.Distance(home, node)) ? _owed[node] : 0;
        var (total, found) = (OwedWithin(home, float.MaxValue), 0);
        _stops[0] = home;
        var mark = random.NextDouble() * total / count;
        for (var node = 0; node < _map.PlaceCount && total > 0; node++)
        {
            for (mark -= Owed(node); mark < 0 && found < count; mark += total / count)
            {
                _stops[++found] = node;
            }
        }

        random.Shuffle(_stops.AsSpan(1, found));
        return found;
    }

    /// <summary>2-opt on a tour with a fixed start and a free end, from a random order.</summary>
    private void Shorten(int count)
    {
        for (var (improved, rounds) = (true, 0); improved && rounds < 20; rounds++)
        {
            improved = false;
            for (var first = 1; first < count; first++)
            {
                for (var last = first + 1; last <= count; last++)
                {
                    var gain = _map.Distance(_stops[first - 1], _stops[first]) - _map.Distance(_stops[first - 1], _stops[last])
                        + (last < count
                        ? _map.Distance(_stops[last], _stops[last + 1]) - _map.Distance(_stops[first], _stops[last + 1])
                        : 0);
                    if (gain > 1e-3f * _pen.Stride)
                    {
                        _stops.AsSpan(first, last - first + 1).Reverse();
                        improved = true;
                    }
                }
            }
        }
    }

    private float Length(int count)
    {
        var length = 0f;
        for (var stop = 1; stop <= count; stop++)
        {
            length += _map.Distance(_stops[stop - 1], _stops[stop]);
        }

        return length;
    }

    /// <summary>Writes a path's points one after the other, a stride apart while it moves.</summary>
    private struct Pen(PathSet paths, int path, Vector3 start, float stride)
    {
        private Vector3 _at = start;
        private float _carried;

        public int Point { get; private set; }

        public readonly float Stride => stride;

        public void MoveTo(Vector3 place)
        {
            for (float left; (left = Vector3.Distance(_at, place)) + _carried >= stride && Point < paths.Points; _carried = 0)
            {
                _at = Vector3.Lerp(_at, place, (stride - _carried) / left);
                paths.SetPoint(path, Point++, _at);
            }

            (_carried, _at) = (MathF.Min(_carried + Vector3.Distance(_at, place), 0.999f * stride), place);
        }

        /// <summary>Points that coincide would all get the same gradient, so they are scattered a little.</summary>
        public void Linger(int untilPoint, Random random)
        {
            while (Point < Math.Min(untilPoint, paths.Points))
            {
                paths.SetPoint(path, Point++, _at + (random.NextGaussian3() * (0.05f * stride)));
            }
        }
    }
}
