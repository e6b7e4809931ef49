using Ergofly.Planning;

namespace Ergofly.Flight.Tests;

public class ObstacleTrackerTests
{
    [Fact]
    public void VelocityComesFromPositionsAndIsNotInheritedByTheSlotsNextObstacle()
    {
        var (tracker, sightings) = (new ObstacleTracker(2, new TeamMember(new Team(1, 1), 0)), new Sightings(2));
        var settings = new FlightSettings(new Target(new Basis(Workspace.Flat(new(0), new(1), 1), 2)));
        tracker.SetFixed([Obstacle.Cylinder(default, 1)]);
        var velocity = new Vector3(0.3f, -0.1f, 0);
        for (var tick = 0; tick <= 100; tick++)
        {
            sightings.Slots[1] = tick % 10 == 0
                ? new Sighting(7, tick / 100.0, Obstacle.Sphere(velocity * (tick / 100f), 0.1f))
                : sightings.Slots[1];
            tracker.Update(tick / 100.0, sightings);
        }

        tracker.Update(1.1, sightings);
        Assert.InRange(Vector3.Distance(tracker.Survey(0, settings).All[1].Velocity, velocity), 0, 1e-3);
        Assert.InRange(Vector3.Distance(tracker.Survey(0, settings).All[1].Center, velocity * 1.1f), 0, 1e-3);

        sightings.Slots[1] = new Sighting(8, 1.2, Obstacle.Sphere(new(5), 0.1f));
        tracker.Update(1.2, sightings);
        Assert.Equal(Vector3.Zero, tracker.Survey(0, settings).All[1].Velocity);
    }
}
