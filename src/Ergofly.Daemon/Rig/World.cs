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

    public World(Scenario scenario, int wandererSeed)
    {
        var basis = scenario.Flight.Target.Basis;
        _workspace = basis.Workspace;
        _wanderers = scenario.Simulation.Wanderers is { } wanderers
            ? new Wanderers(wanderers, _workspace, [.. scenario.Drones.Select(drone => drone.Start)], wandererSeed)
            : null;
        Feed = scenario.Feed is { } feed ? new Feed(basis, feed.Capacity, [.. scenario.Drones.Select(drone => drone.Name)]) : null;
        _slots = new Sighting?[WandererCount + (scenario.Feed?.Capacity ?? 0)];
        _fedTargets = new(() => new FedTarget(basis.Count));
    }

    /// <summary>Other threads may read its counts.</summary>
    public Feed? Feed { get; }

    public int MovingCapacity => _slots.Length;

    private int WandererCount => _wanderers?.Count ?? 0;

    /// <param name="learnt">Targets from a map that is being learnt. They take the place of the feed's.</param>
    public void Step(double now, DroneRig[] drones, LatestValue<FedTarget>? learnt)
    {
        if (now - _lastSighting < SightingSeconds - 1e-6)
        {
            return;
        }

        if (_wanderers is not null)
        {
            var isAnySearching = Array.Exists(drones, static drone => drone.Loop.Phase == Phase.Search);
            _wanderers.Advance(isAnySearching ? now - _lastSighting : 0);
            Sight(_wanderers, now);
        }

        _lastSighting = now;
        Feed?.CopyObstacles(now, _slots.AsSpan(WandererCount));
        Feed?.PublishTarget(now, _fedTargets);
        var target = (learnt ?? _fedTargets).Read();
        foreach (var drone in drones)
        {
            var sightings = drone.Loop.Sightings.Draft;
            _slots.CopyTo(sightings.Slots, 0);
            if (Feed is not null)
            {
                sightings.Feed = Feed.Health;
            }

            drone.Loop.Sightings.Publish();
            if (target.Time != _lastTarget)
            {
                target.PublishTo(drone.Loop.Target);
            }
        }

        _lastTarget = target.Time;
    }

    private void Sight(Wanderers wanderers, double now)
    {
        for (var i = 0; i < wanderers.Count; i++)
        {
            var center = wanderers.Positions[i];
            var shape = _workspace.Dims == 3
                ? Obstacle.Sphere(center, wanderers.Radius)
                : Obstacle.Cylinder(center.AsVector2(), wanderers.Radius);

            // Negative ids keep them apart from the feed's obstacles.
            _slots[i] = new Sighting(Feed is null ? i : ~i, now, shape);
        }
    }
}
