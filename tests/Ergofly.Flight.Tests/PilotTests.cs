using Ergofly.Planning;
using Ergofly.Simulation;

namespace Ergofly.Flight.Tests;

/// <summary>The tables at work: the pilot, the backup pilot and the drone's own landing, on a virtual drone.</summary>
public class PilotTests
{
    private static readonly Obstacle[] Table = [Obstacle.Box(new Vector3(1, 1, 0), new(2, 2, 0.6f))];

    public static TheoryData<Phase, Request> RequestsInFlight
    {
        get
        {
            var data = new TheoryData<Phase, Request>();
            foreach (var phase in new[] { Phase.Preflight, Phase.Arm, Phase.Takeoff, Phase.Search, Phase.Land, Phase.Settle })
            {
                Array.ForEach([Request.Start, Request.Hold, Request.Land, Request.Stop], request => data.Add(phase, request));
            }

            return data;
        }
    }

    [Fact]
    public void AMissionGoesThroughItsPhasesInOrder()
    {
        var bench = new Bench(settings => settings with { SearchSeconds = 1 });
        bench.StartAndReach(Phase.Settle);
        bench.AssertLandedUnlocked();
        Assert.Equal(
            [Phase.Connect, Phase.Ground, Phase.Preflight, Phase.Arm, Phase.Takeoff, Phase.Search, Phase.Land, Phase.Settle, Phase.Ground],
            bench.Phases);
        Assert.Equal(Cause.Completed, bench.Last.Outcome);
    }

    [Theory]
    [MemberData(nameof(RequestsInFlight))]
    public void AnyRequestAtAnyStageEndsOnTheFloorOrInAHold(Phase phase, Request request)
    {
        var bench = new Bench(settings => settings with { SearchSeconds = 1 });
        bench.StartAndReach(phase);
        bench.Submit(request);
        bench.RunFor(15);
        var holds = request == Request.Hold && phase is Phase.Takeoff or Phase.Search;
        Assert.Equal((holds ? Phase.Hold : Phase.Ground, holds), (bench.Last.Phase, bench.Drone.Position.Z > 0));
        Assert.Equal(request == Request.Stop, bench.Drone.IsLocked);
        Assert.True(request == Request.Stop || !bench.Drone.IsCrashed);
        Assert.Single(bench.Phases, Phase.Preflight);
    }

    [Fact]
    public void InAShortStallTheLinkThreadBrakesAndThenGivesTheDroneBack()
    {
        var bench = new Bench();
        bench.StartAndReach(Phase.Search);
        bench.RunUntil(() => bench.Drone.Velocity.Length() > 0.8f);
        bench.IsStalled = true;
        bench.RunFor(0.38);
        Assert.InRange(bench.Drone.Velocity.Length(), 0, 0.75);
        bench.IsStalled = false;
        bench.RunFor(2);
        Assert.Equal((Phase.Search, Cause.None), (bench.Last.Phase, bench.Last.Outcome));
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(20)]
    public void InALongStallTheLinkThreadLandsBesideATable(double seconds)
    {
        var bench = new Bench(settings => settings with { Obstacles = Table });
        bench.StartAndReach(Phase.Search);
        bench.RunFor(5);
        Assert.InRange(Vector2.Distance(bench.Drone.Position.AsVector2(), new(1.5f)), 0, 0.45);
        bench.IsStalled = true;
        bench.RunFor(seconds);
        bench.IsStalled = false;
        bench.RunUntil(Phase.Ground);
        Assert.Equal(Cause.ControlStalled, bench.Last.Outcome);
        bench.AssertLandedUnlocked();
    }

    [Fact]
    public void TheLinkThreadKnowsOfATableThatWasReloadedInFlight()
    {
        var bench = new Bench();
        bench.StartAndReach(Phase.Search);
        bench.RunFor(5);
        bench.Channel.Settings = (bench.Channel.Settings with { Obstacles = Table }).WithRoadmap();
        bench.IsStalled = true;
        bench.RunUntil(() => bench.Drone.Position.Z == 0);
        Assert.InRange(Table[0].Distance(bench.Drone.Position), 0.07, 0.5);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void WithItsPosesGoneTheDroneLandsItselfWhetherOrNotTheLoopThenStalls(bool stalls)
    {
        var bench = new Bench(change: null, new Fault(FaultKind.DownlinkLoss, At: 6, double.PositiveInfinity, Size: 1));
        bench.StartAndReach(Phase.Land);
        bench.IsStalled = stalls;
        bench.RunFor(10);
        Assert.Equal(Cause.LinkLost, bench.Last.Outcome);
        bench.AssertLandedUnlocked();
    }
}
