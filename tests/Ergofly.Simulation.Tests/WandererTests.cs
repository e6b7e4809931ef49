using Ergofly.Planning;

namespace Ergofly.Simulation.Tests;

public class WandererTests
{
    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void TheyStartAwayStayInsideAndUseTheirSpeed(int dims)
    {
        var room = new Workspace(dims, new(0, 0, 0.5f), new(3, 3, 1.5f));
        var wanderers = new Wanderers(new(30, 0.12f, 0.3f), room, [new(1.5f, 1.5f)], seed: 1);
        Assert.All(wanderers.Positions.ToArray(), start => Assert.InRange(Vector2.Distance(start.AsVector2(), new(1.5f)), 0.62, 3));
        var speeds = new List<float>();
        for (var step = 0; step < 600; step++)
        {
            var before = wanderers.Positions.ToArray();
            wanderers.Advance(0.1);
            speeds.AddRange(before.Zip(wanderers.Positions.ToArray(), (from, to) => Vector3.Distance(from, to) / 0.1f));
            Assert.All(wanderers.Positions.ToArray(), position => Assert.Equal(position, room.Clamp(position)));
        }

        Assert.InRange(speeds.Max(), 0.29, 0.3001);
        Assert.InRange(speeds.Average(), 0.18, 0.3);
    }

    [Fact]
    public void OneMoreLeavesTheOthersWalksAsTheyWere()
    {
        Vector3[] Walk(int count)
        {
            var wanderers = new Wanderers(new(count, 0.1f, 0.3f), Workspace.Flat(new(0), new(3), 1), [new(0.5f)], seed: 1);
            wanderers.Advance(10);
            return wanderers.Positions.ToArray();
        }

        Assert.Equal(Walk(3), Walk(4)[..3]);
        Assert.Equal(4, Walk(4).Distinct().Count());
    }
}
