using System.Net;

namespace Ergofly.Cli.Tests;

[Collection(nameof(RealTime))]
public sealed class PageTests : IDisposable
{
    private const string Name = "</script><script>alert(1)</script>";
    private readonly TempFolder _folder = new();

    [Theory]
    [InlineData("peaks", 1366, 3)]
    [InlineData("room3d", 390, 6)]
    public async Task TheReportStandsAloneAndItsSliderMovesTheDrone(string scenario, int width, int maps)
    {
        string[] settings =
            ["--set=mission.duration=8", $"--set=drone.cf1.name='{Name}'", "--set=planner.obstacle_weight=0", "--set=sim.link_loss=0.25"];
        Assert.Equal(0, NativeProcess.Run(_folder, ["simulate", Repository.Scenario(scenario), "--out", _folder.Root, .. settings]).Code);
        var address = new Uri(NativeProcess.Run(_folder, "report", _folder["flight.mcap"]).Output.Trim()).AbsoluteUri;
        await using var browser = await Browser.OpenAsync(address, width);
        var page = browser.Page;
        await browser.WaitForAsync("#about", Name);
        await browser.WaitForAsync("#hints", "of packets got through");

        async Task<(string Place, string Picture)> SlideTo(int seconds)
        {
            await page.EvaluateAsync("t => { time.value = t; time.dispatchEvent(new Event('input')); }", seconds);
            await browser.WaitForAsync("#where", $"{seconds}.0 s");
            return ((await page.InnerTextAsync("#where"))
                .Split(" at ")[1], await page.EvalOnSelectorAsync<string>("#flight-1 canvas", "map => map.toDataURL()"));
        }

        var (early, late) = (await SlideTo(7), await SlideTo(10));
        Assert.NotEqual(early.Place, late.Place);
        Assert.NotEqual(early.Picture, late.Picture);
        await page.ClickAsync("#play");
        await page.WaitForFunctionAsync("() => time.valueAsNumber > 10.2");
        Assert.Equal((maps, 2), (await page.Locator("#maps canvas").CountAsync(), await page.Locator("script").CountAsync()));
        Assert.InRange(await page.EvaluateAsync<int>("() => document.documentElement.scrollWidth"), 0, width);
        Assert.Empty(browser.Errors);
        Assert.Equal([address], browser.Requests);
    }

    [Fact]
    public async Task TheLivePageFollowsADaemonThroughItsRestartAndCostsItNothing()
    {
        var (port, config) = (NativeProcess.FreeTcpPort(), Repository.Scenario("peaks"));
        using var view = new NativeProcess(_folder, ["view", "--port", $"{port}"]);
        SpinWait.SpinUntil(() => System.Net.NetworkInformation.IPGlobalProperties.GetIPGlobalProperties().GetActiveTcpListeners()
            .Any(end => end.Port == port), 60_000);
        await using var browser = await Browser.OpenAsync($"http://127.0.0.1:{port}/", 1366);
        await browser.WaitForAsync("#stale", "Waiting for a daemon");
        using (var first = new NativeProcess(_folder, ["run", config, "--set=drone.cf1.name=first"]))
        {
            await browser.WaitForAsync("#about", "first");
            await browser.WaitForAsync("#figures", "ground");
            Assert.False(await browser.Page.IsVisibleAsync("#stale"));
        }

        await browser.WaitForAsync("#stale", "Not live");
        using var second = new NativeProcess(
            _folder, ["run", config, "--fly", "--out", _folder["out"], "--set=mission.duration=3", "--set=control.solver_share=0.01"]);
        await browser.WaitForAsync("#figures > :first-child", "search");
        await browser.WaitForAsync("#about", "cf1");
        Assert.False(await browser.Page.IsVisibleAsync("#stale"));
        var summary = second.Finish().Json;
        await browser.WaitForAsync("#figures", "completed");
        Assert.Equal((0, 0), (summary.Number("control_allocated_bytes"), summary.Number("gc_collections_in_flight")));
        Assert.Empty(browser.Errors);

        // The solver was cut short by the wall clock, and that too is repeated.
        Assert.True(NativeProcess.Run(_folder, "replay", _folder["out"]).Json.GetProperty("identical").GetBoolean());

        using var client =
            new HttpClient(new HttpClientHandler { UseProxy = false }) { BaseAddress = new Uri($"http://127.0.0.1:{port}/") };
        Assert.Equal(HttpStatusCode.MethodNotAllowed, (await client.PostAsync("story.json", new StringContent(""))).StatusCode);
        client.DefaultRequestHeaders.Host = $"elsewhere.example:{port}";
        Assert.InRange((int)(await client.GetAsync("story.json")).StatusCode, 400, 404);
        Assert.Equal(0, view.Signal("TERM").Finish().Code);
        await browser.WaitForAsync("#stale", "does not answer");
    }

    public void Dispose() => _folder.Dispose();
}
