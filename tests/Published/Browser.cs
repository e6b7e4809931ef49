using Microsoft.Playwright;

namespace Ergofly.Tests;

/// <summary>A page in headless Chromium, with all that it complains of and asks for.</summary>
internal sealed class Browser(IPlaywright playwright, IBrowser browser, IPage page) : IAsyncDisposable
{
    public IPage Page => page;

    public List<string> Errors { get; } = [];

    public List<string> Requests { get; } = [];

    public static async Task<Browser> OpenAsync(string address, int width)
    {
        var chromium = Environment.GetEnvironmentVariable("PATH")!.Split(':')
            .SelectMany(folder => new[] { "chromium", "chromium-browser", "google-chrome" }.Select(name => Path.Combine(folder, name)))
            .First(File.Exists);
        var playwright = await Playwright.CreateAsync();
        var launched = await playwright.Chromium.LaunchAsync(
            new() { ExecutablePath = chromium, Args = ["--disable-background-networking", "--disable-quic"] });
        var opened =
            new Browser(playwright, launched, await launched.NewPageAsync(new() { ViewportSize = new() { Width = width, Height = 800 } }));
        opened.Page.SetDefaultTimeout(60_000);
        opened.Page.Console += (_, message) => opened.Errors.Add(message.Text);
        opened.Page.PageError += (_, error) => opened.Errors.Add(error);
        opened.Page.Request += (_, request) => opened.Requests.Add(request.Url);
        await opened.Page.GotoAsync(address);
        return opened;
    }

    public Task WaitForAsync(string selector, string text) => page.Locator(selector, new() { HasText = text }).WaitForAsync();

    public async ValueTask DisposeAsync()
    {
        await browser.DisposeAsync();
        playwright.Dispose();
    }
}
