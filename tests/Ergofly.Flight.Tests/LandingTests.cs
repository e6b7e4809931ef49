using Ergofly.Planning;

namespace Ergofly.Flight.Tests;

public class LandingTests
{
    private static readonly Vector3 Start = new(1.5f, 1.5f, 1);

    private readonly Landing _landing = new() { Bounds = Workspace.Flat(new(0), new(3), 1), Clearance = 0.17f };

    public LandingTests() => _landing.Begin(now: 0, Start, floor: 0);

    [Theory]
    [InlineData(1, 0.5)]
    [InlineData(0.2, 0.25)]
    public void OverAClearFloorItSinksAndSlowsForTheLastStretch(float height, float speed) =>
        Assert.Equal(new Vector3(0, 0, -speed), Step(0, Start with { Z = height }));

    [Fact]
    public void OverATableItFirstFliesLevelToTheNearestEdge()
    {
        var velocity = Step(0, Start, Obstacle.Box(new Vector3(0.5f, 0.5f, 0), new(1.7f, 2.5f, 0.6f)));
        Assert.True(velocity is { X: > 0.5f, Z: 0 } && !_landing.IsDescending);
    }

    [Fact]
    public void AfterFifteenSecondsWithoutGettingLowerItComesDownWhereItIs()
    {
        var table = Obstacle.Box(new Vector3(0.5f, 0.5f, 0), new(2.5f, 2.5f, 0.6f));
        Assert.Equal(0, Step(14.9, Start, table).Z);
        Assert.Equal(new Vector3(0, 0, -0.25f), Step(15.1, Start, table));
        Assert.True(_landing.IsForced);
    }

    [Theory]
    [InlineData(0, 0.15)]
    [InlineData(0.4, 2)]
    public void TheFloorIsFeltAndLongerWhereItWasNotExpected(float height, double seconds)
    {
        void Feel(double time, float sinking) =>
            _landing.FeelForFloor(time, new(0, 0, -0.25f), Start with { Z = height }, new(0, 0, -sinking));
        Feel(seconds - 0.02, sinking: 0);
        Feel(0.01, sinking: 0.2f);
        Feel(seconds - 0.02, sinking: 0);
        Assert.False(_landing.HasTouchedDown);
        Feel(0.04, sinking: 0);
        Assert.True(_landing.HasTouchedDown);
    }

    [Fact]
    public void BlindItSinksForWellOverItsHeight()
    {
        Assert.Equal(new Vector3(0, 0, -0.5f), _landing.StepBlind(3, lastHeight: 1));
        Assert.False(_landing.HasTouchedDown);
        _landing.StepBlind(0.3, lastHeight: 1);
        Assert.True(_landing.HasTouchedDown);
    }

    private Vector3 Step(double now, Vector3 position, params Obstacle[] obstacles) =>
        _landing.Step(now, new MotionState(position, default, default), obstacles);
}
