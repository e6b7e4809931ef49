using Ergofly.Flight;
using Ergofly.Planning;
using Ergofly.Simulation;

namespace Ergofly.Daemon;

/// <summary>
/// What all the drones share, on the shared link thread: shows each the moving obstacles, and passes on targets from the feed or the map.
/// </summary>
public sealed class World
{
    private const double SightingSeconds = 0.01;

    private readonly Wanderers? _wanderers;
    private readonly Workspace _workspace;
    private readonly Sighting?[] _slots;
    private readonly LatestValue<FedTarget> _fedTargets;
    private double _lastSighting = double.NegativeInfinity;
    private double _lastTarget;

    public World(Scenario scenario, Func<int> nextSeed)
    {
        var basis = scenario.Flight.Target.Basis;
        _workspace = basis.Workspace;
        _wanderers = scenario.Simulation.Wanderers is { } wanderers
            ? new Wanderers(wanderers, _workspace, [.. scenario.Drones.Select(drone => drone.Start)], nextSeed())
            : null;
        Feed = scenario.Feed is { } feed ? new Feed(basis, feed.Capacity, [.. scenario.Drones.Select(drone => drone.Name)]) : null;
        (_slots, _fedTargets) = (new Sighting?[WandererCount + (scenario.Feed?.Capacity ?? 0)], new(() => new FedTarget(basis.Count)));
    }

    /// <summary>Other threads may read its counts.</summary>
    public Feed? Feed { get; }

    public int MovingCapacity => _slots.Length;

    private int WandererCount => _wanderers?.Count ?? 0;

    /// <param name="learnt">Targets from a map that is being learnt. They take the place of the feed's.</param>
    public void Step(double now, ReadOnlySpan<DroneRig> drones, LatestValue<FedTarget>? learnt)
    {
        if (now - _lastSighting < SightingSeconds - 1e-6)
        {
            return;
        }

        var isSearching = false;
        foreach (var drone in drones)
        {
            isSearching |= drone.Loop.Phase == Phase.Search;
        }

        _wanderers?.Advance(isSearching ? now - _lastSighting : 0);
        _lastSighting = now;
        for (var i = 0; i < WandererCount; i++)
        {
            // Negative ids keep them apart from the feed's obstacles.
            var (center, radius) = (_wanderers!.Positions[i], _wanderers.Radius);
            _slots[i] = new Sighting(Feed is null ? i : ~i, now,
                _workspace.Dims == 3 ? Obstacle.Sphere(center, radius) : Obstacle.Cylinder(center.AsVector2(), radius));
        }

        Feed?.CopyObstacles(now, _slots.AsSpan(WandererCount));
        Feed?.PublishTarget(now, _fedTargets);
        var target = (learnt ?? _fedTargets).Read();
        foreach (var drone in drones)
        {
            var sightings = drone.Loop.Sightings.Draft;
            _slots.CopyTo(sightings.Slots, 0);
            sightings.Feed = Feed?.Health ?? sightings.Feed;
            drone.Loop.Sightings.Publish();
            if (target.Time != _lastTarget)
            {
                target.PublishTo(drone.Loop.Target);
            }
        }

        _lastTarget = target.Time;
    }
}
