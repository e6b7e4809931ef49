namespace Ergofly.Config.Tests;

public sealed class EventTests : IDisposable
{
    private const string Room = "workspace = { min = [0, 0], max = [3, 3] }\ndrone = [{}]\nfeed.port = 7400\n[[sim.event]]\n";

    private readonly TempFolder _folder = new();

    [Theory]
    [InlineData("ctl = 'hodl'", ":5: sim.event.1.ctl: write one of status, start")]
    [InlineData("ctl = 'land cf9'", ":5: sim.event.1.ctl: there is no drone cf9")]
    [InlineData("ctl = 'land'\nsignal = 'TERM'", ":6: sim.event.1.signal: this event has ctl already")]
    [InlineData("signal = 'SIGUSR1'", ":5: sim.event.1.signal: write one of: SIGINT")]
    [InlineData("signal = 9", ":5: sim.event.1.signal: 9 will not do")]
    [InlineData("run = 'deamon'", "did you mean \"daemon\"?")]
    [InlineData("phase = 'serach'", "did you mean \"search\"?")]
    [InlineData("phase = 'search'\ndrone = 'cf9'", ":6: sim.event.1.drone: there is no such drone")]
    [InlineData("ctl = 'land'\ndrone = 'cf1'", "as in ctl = \"land cf1\"")]
    [InlineData("ctl = 'hold'\nduration = 3", ":6: sim.event.1.duration: belongs to an event that sends a feed message")]
    [InlineData("feed = '{}'\nduration = 3", "as in every = 0.05")]
    [InlineData("feed = '{}'\nevery = 0", ":6: sim.event.1.every: 0 will not do")]
    [InlineData("feed = { obstacles = [] }", "a JSON message in single quotes")]
    [InlineData("set = 'max_speed'", ":5: sim.event.1.set: \"max_speed\" will not do. Write \"key=value\"")]
    [InlineData("set = ['a=1', 2]", ":5: sim.event.1.set: [\"a=1\", 2] will not do")]
    [InlineData("inside = { min = [2, 2], max = [1, 3] }", ":5: sim.event.1.inside.max: x = 1 is not above")]
    [InlineData("at = 5\n[[sim.event]]\nat = 4", ":7: sim.event.2.at: an event above waits until 5 s")]
    [InlineData("wait = -1", ":5: sim.event.1.wait: -1 will not do")]
    public void MistakesAreNamedOnce(string keys, string message) =>
        Assert.Contains(message, Assert.Single(Reading.Refusal(_folder.Write("c.toml", Room + keys)).Split('\n')));

    [Fact]
    public void AFeedEventNeedsAFeed() =>
        Assert.Contains("there is no feed", Reading.Refusal(_folder.Write("c.toml", Room + "feed = '{}'"), "feed.port=0"));

    [Fact]
    public void AMalformedFeedMessageIsKeptWithAWarning()
    {
        var warnings = new List<string>();
        var scenario = ScenarioReader.Load(_folder.Write("c.toml", Room + "feed = '{\"obstacle\": []}'"), [], warnings.Add);
        Assert.Contains("c.toml:5: sim.event.1.feed: the daemon will drop this message", Assert.Single(warnings));
        Assert.IsType<SimAction.SendFeed>(scenario.Simulation.Events[0].Action);
    }

    [Theory]
    [InlineData("SIGTERM")]
    [InlineData("term")]
    public void ASignalIsNamedAsKillTakesIt(string name) => Assert.Equal(
        new SimAction.Signal("SIGTERM"), Reading.Load(_folder.Write("c.toml", Room + $"signal = '{name}'")).Simulation.Events[0].Action);

    [Fact]
    public void TheTimeLimitAllowsForWaitsAndMissions()
    {
        var path = _folder.Write("c.toml", Room + "at = 1000\nctl = 'start'\n[[sim.event]]\nwait = 500\nctl = 'start'");
        Assert.Equal(1000 + 500 + (2 * 60) + 600, Reading.Load(path).Simulation.TimeLimitSeconds);
        Assert.Equal(double.PositiveInfinity, Reading.Load(path, "sim.event=[]").Simulation.TimeLimitSeconds);
    }

    public void Dispose() => _folder.Dispose();
}
