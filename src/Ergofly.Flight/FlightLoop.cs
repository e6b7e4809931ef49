using System.Diagnostics;
using Ergofly.Planning;

namespace Ergofly.Flight;

/// <summary>
/// The control thread's whole job for one drone, and its border with the other threads. It does not allocate, lock, format text or do I/O.
/// The caller supplies the time, so the same loop serves real flights and simulated ones.
/// </summary>
public sealed class FlightLoop
{
    private readonly DroneChannel _drone;
    private readonly ObstacleTracker _obstacles;
    private readonly Pilot _pilot;
    private readonly Announcer _announcer;
    private readonly CountedBudget _budget = new();
    private FlightSettings _settings;
    private int _requests;
    private volatile Phase _phase;
    private volatile int _missionsEnded;
    private int _collectionsBefore = GC.CollectionCount(0);

    /// <param name="resumed">A search to take up again; null to begin anew.</param>
    public FlightLoop(DroneChannel drone, int movingCapacity, int seed, SearchProgress? resumed)
    {
        var settings = drone.Settings;
        (_settings, _drone) = (settings, drone);
        _obstacles = new ObstacleTracker(movingCapacity, drone.Seat);
        _obstacles.SetFixed(settings.Obstacles.Span);
        _pilot = new Pilot(settings, drone.Seat, _obstacles.Airspace, _obstacles.Capacity, seed);
        _announcer = new Announcer(drone.Seat);
        if (resumed is not null)
        {
            _pilot.Navigator.Search.Shared.Restore(resumed);
        }

        // The first use of the stopwatch sets it up, which allocates.
        _ = Stopwatch.GetElapsedTime(Stopwatch.GetTimestamp());
        Sightings = new(() => new Sightings(movingCapacity));
        Target = new(() => new FedTarget(settings.Target.Basis.Count));
        Progress = new(() => new SearchProgress(new double[settings.Target.Basis.Count]));
        Journal = new Journal(settings, movingCapacity, MissionPlanner.Points);
    }

    /// <summary>In, from one thread.</summary>
    public LatestValue<Sightings> Sightings { get; }

    /// <summary>In, from one thread.</summary>
    public LatestValue<FedTarget> Target { get; }

    /// <summary>Out, to one thread.</summary>
    public LatestValue<SearchProgress> Progress { get; }

    /// <summary>Out, to one thread.</summary>
    public Journal Journal { get; }

    /// <summary>Out, to one thread: the newest tick, even if the reader of <see cref="Journal"/> is stuck.</summary>
    public LatestValue<TickRecord> Status { get; } = new(() => default);

    /// <summary>For any thread.</summary>
    public Phase Phase => _phase;

    /// <summary>For any thread.</summary>
    public int MissionsEnded => _missionsEnded;

    /// <summary>Exact once the loop has stopped; before that it may be a tick out of step.</summary>
    public LoopStatistics Statistics { get; } = new();

    /// <summary>From any thread. It takes effect at the next tick.</summary>
    public void Submit(Request request) => Interlocked.Or(ref _requests, (int)request);

    /// <param name="budget">Null lets the solver do all its iterations, which makes the tick repeatable.</param>
    public void Tick(double now, ISolverBudget? budget)
    {
        var (started, allocated) = (Stopwatch.GetTimestamp(), GC.GetAllocatedBytesForCurrentThread());
        ref readonly var report = ref _drone.Reports.Read();
        var sightings = Sightings.Read();
        var target = Target.Read();
        TakeUpChanges(target);

        // Nothing carries over from a rest, so a replay needs no record of one.
        if (_phase.IsAtRest())
        {
            _obstacles.Forget();
        }

        _obstacles.Update(now, sightings);
        var requests = (Request)Interlocked.Exchange(ref _requests, 0);
        var around = _obstacles.Survey(now, _settings);
        var order = _pilot.Tick(now, requests, report, sightings.Feed, around, _budget.Begin(budget));
        _drone.Orders.Publish(order);
        _announcer.Post(now, _pilot.Phase, report.Telemetry, _pilot.Navigator, _settings.DroneRadius, _obstacles.Airspace.Clearance);

        _pilot.Navigator.Search.Save(Progress.Draft);
        Progress.Publish();
        var record = Describe(now, report, order, around);
        var microseconds = Stopwatch.GetElapsedTime(started).TotalMicroseconds;
        record = record with { TickMicroseconds = (float)microseconds };
        var input = new TickInput(now, requests, report, sightings.Feed, _settings.Revision, _budget.Grants);
        Journal.Write(record, input, sightings.Slots, target, record.Iterations > 0 ? _pilot.Navigator.Search : null);
        Status.Publish(record);
        Statistics.TickTimes.Add(microseconds);
        var collections = GC.CollectionCount(0);
        Statistics.CollectionsInFlight += _phase.IsAirborne() ? collections - _collectionsBefore : 0;
        (_collectionsBefore, _missionsEnded, _phase) = (collections, _pilot.MissionsEnded, _pilot.Phase);
        Statistics.AllocatedBytes += GC.GetAllocatedBytesForCurrentThread() - allocated;
    }

    private void TakeUpChanges(FedTarget target)
    {
        if (_drone.Settings is var settings && !ReferenceEquals(settings, _settings))
        {
            _settings = settings;
            _obstacles.SetFixed(settings.Obstacles.Span);
            _pilot.Retune(settings);
        }

        _pilot.Navigator.Search.Offer(target);
    }

    private TickRecord Describe(double now, in DroneReport report, in DroneOrder order, Surroundings around)
    {
        var (telemetry, navigator) = (report.Telemetry, _pilot.Navigator);
        return new TickRecord
        {
            Time = now,
            Phase = _pilot.Phase,
            Outcome = _pilot.Outcome,
            FailsafeAction = _pilot.Failsafe.Action,
            FailsafeCause = _pilot.Failsafe.Cause,
            Position = double.IsFinite(telemetry.PoseTime) ? telemetry.Position : Vector3.NaN,
            TruePosition = report.TruePosition,
            Velocity = telemetry.Velocity,
            Setpoint = order.Velocity,
            Correction = navigator.Steering.Correction,
            Clearance =
                MathF.Min(Obstacle.Nearest(around.Solid, telemetry.Position) - _settings.DroneRadius, _obstacles.Airspace.Clearance),
            SearchSeconds = navigator.Search.Seconds,
            Metric = navigator.Search.Metric,
            Iterations = navigator.Iterations,
            Costs = navigator.Iterations > 0 ? navigator.Search.Planner.Costs : default,
            TrackingError = navigator.Steering.VelocityError,
            BatteryVolts = telemetry.BatteryVolts,
            LinkQuality = telemetry.LinkQuality,
        };
    }
}

/// <summary>How well the control thread has kept its promises.</summary>
public sealed class LoopStatistics
{
    public DurationHistogram TickTimes { get; } = new();

    /// <summary>How long after its deadline each tick woke.</summary>
    public DurationHistogram Lateness { get; } = new();

    /// <summary>Ticks that were skipped, or ended after the next was due.</summary>
    public long DeadlineMisses { get; internal set; }

    /// <summary>Those of the misses that had a garbage collection since the tick before.</summary>
    public long MissesDuringCollections { get; internal set; }

    public long AllocatedBytes { get; internal set; }

    public int CollectionsInFlight { get; internal set; }
}
