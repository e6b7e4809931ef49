namespace Ergofly.Flight;

/// <summary>
/// Carries what each tick saw and did from the control thread to the writer. If the writer falls behind, whole ticks are dropped and
/// counted. Neither side allocates.
/// </summary>
public sealed class Journal
{
    private const double BufferedSeconds = 10, PlansSeconds = 0.25, RouteSeconds = 1;

    /// <summary>Enough to draw a short plan by.</summary>
    private const int MostPointsEach = 12;

    private readonly Ring<Head> _heads;
    private readonly Ring<(int Slot, Sighting? Sighting)> _sightings;
    private readonly Ring<double> _targets;
    private readonly Ring<Vector3> _points;
    private readonly Sighting?[] _sent;
    private double _sentTarget;
    private double _nextPlans;
    private double _nextRoute;
    private long _dropped;

    internal Journal(FlightSettings settings, int movingCapacity, int routePoints)
    {
        var (modes, planPoints) = (settings.Target.Basis.Count, settings.Planner.Particles * MostPointsEach);
        _heads = new((int)(BufferedSeconds / settings.TickSeconds));
        _sightings = new(movingCapacity == 0 ? 1 : Math.Max(20 * movingCapacity, 8192));
        (_targets, _points) = (new(8 * modes), new((int)(BufferedSeconds * ((planPoints / PlansSeconds) + (routePoints / RouteSeconds)))));
        _sent = new Sighting?[movingCapacity];
        Entry = new JournalEntry(movingCapacity, modes);
        (Entry.Plans.Capacity, Entry.Route.Capacity) = (planPoints, routePoints);
    }

    /// <summary>For the reader: the tick that <see cref="MoveNext"/> came to.</summary>
    public JournalEntry Entry { get; }

    public long Dropped => Volatile.Read(ref _dropped);

    /// <summary>For the reader: the time of the next tick; infinite if there is none yet.</summary>
    public double NextTime => _heads.IsEmpty ? double.PositiveInfinity : _heads.Next.Tick.Time;

    public bool MoveNext()
    {
        if (!_heads.TryRead(out var head))
        {
            return false;
        }

        (Entry.Tick, Entry.Input, Entry.Dropped, Entry.PointsEach) = (head.Tick, head.Input, head.Dropped, head.PointsEach);
        for (var i = 0; i < head.Sightings && _sightings.TryRead(out var change); i++)
        {
            Entry.Sightings[change.Slot] = change.Sighting;
        }

        for (var k = 0; head.Target is not null && k < Entry.Target.Coefficients.Length; k++)
        {
            _targets.TryRead(out Entry.Target.Coefficients[k]);
        }

        (Entry.Target.IsSet, Entry.Target.Time) = head.Target ?? (Entry.Target.IsSet, Entry.Target.Time);
        ReadPoints(Entry.Plans, head.PlanPoints);
        ReadPoints(Entry.Route, head.RoutePoints);
        return true;
    }

    /// <param name="search">Null if this tick planned nothing.</param>
    internal void Write(in TickRecord tick, in TickInput input, ReadOnlySpan<Sighting?> sightings, FedTarget target, Search? search)
    {
        var plans = tick.Time >= _nextPlans ? search?.Planner : null;
        var route = tick.Time >= _nextRoute ? search?.Mission : null;
        var pointsEach = Math.Min(plans?.Paths.Points ?? 0, MostPointsEach);
        var (planPoints, routePoints, isNewTarget) =
            (pointsEach * (plans?.Paths.Count ?? 0), route?.PlannedPoints ?? 0, target.Time != _sentTarget);
        if (_heads.Room == 0 || _sightings.Room < sightings.Length || _points.Room < planPoints + routePoints
            || (isNewTarget && _targets.Room < target.Coefficients.Length))
        {
            Volatile.Write(ref _dropped, _dropped + 1);
            return;
        }

        for (var k = 0; isNewTarget && k < target.Coefficients.Length; k++)
        {
            _targets.Write(target.Coefficients[k]);
        }

        for (var i = 0; i < planPoints; i++)
        {
            var paths = plans!.Paths;
            _points.Write(
                paths.Point((plans.Best + (i / pointsEach)) % paths.Count, i % pointsEach * (paths.Points - 1) / (pointsEach - 1)));
        }

        for (var i = 0; i < routePoints; i++)
        {
            _points.Write(route!.Paths.Point(route.Best, i));
        }

        _sentTarget = target.Time;
        _nextPlans = plans is null ? _nextPlans : tick.Time + PlansSeconds - 1e-3;
        _nextRoute = route is null ? _nextRoute : tick.Time + RouteSeconds - 1e-3;
        var changes = WriteChanges(sightings);
        _heads.Write(new Head(
            tick, input, _dropped, changes, isNewTarget ? (target.IsSet, target.Time) : null, planPoints, pointsEach, routePoints));
    }

    private int WriteChanges(ReadOnlySpan<Sighting?> sightings)
    {
        var changes = 0;
        for (var slot = 0; slot < sightings.Length; slot++)
        {
            if (!Sighting.AreSame(sightings[slot], _sent[slot]))
            {
                _sightings.Write((slot, _sent[slot] = sightings[slot]));
                changes++;
            }
        }

        return changes;
    }

    private void ReadPoints(List<Vector3> points, int count)
    {
        points.Clear();
        while (points.Count < count && _points.TryRead(out var point))
        {
            points.Add(point);
        }
    }

    private readonly record struct Head(
        TickRecord Tick, TickInput Input, long Dropped, int Sightings, (bool, double)? Target, int PlanPoints, int PointsEach,
        int RoutePoints);
}

/// <summary>One tick, whole. It is used again for the next.</summary>
public sealed class JournalEntry(int movingCapacity, int modes)
{
    public TickRecord Tick { get; set; }

    public TickInput Input { get; set; }

    /// <summary>Ticks lost before this one, in all.</summary>
    public long Dropped { get; set; }

    public Sighting?[] Sightings { get; } = new Sighting?[movingCapacity];

    public FedTarget Target { get; } = new(modes);

    /// <summary>Every candidate's points, the chosen one first. A few ticks a second have them.</summary>
    public List<Vector3> Plans { get; } = [];

    public int PointsEach { get; set; }

    /// <summary>The plan for the rest of the mission. One tick a second has it.</summary>
    public List<Vector3> Route { get; } = [];
}
