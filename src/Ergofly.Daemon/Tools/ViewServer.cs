using System.Net;
using System.Text;
using Ergofly.Recording;

namespace Ergofly.Daemon;

/// <summary>
/// Serves the live page on loopback. It only reads the record that the daemon writes anyway, and has no way to reach the daemon.
/// </summary>
public sealed class ViewServer : IDisposable
{
    private static readonly string[] OwnNames = ["127.0.0.1", "localhost"];

    private readonly HttpListener _listener = new();
    private readonly FlightStory _story = new(wantedMission: null, isLive: true);
    private readonly RecordFollower _follower;
    private readonly string[] _paths;
    private readonly Lock _reading = new();

    /// <param name="paths">Where a daemon's record may be. The one written last is followed.</param>
    public ViewServer(int port, string[] paths)
    {
        _follower = new RecordFollower(_story);
        _paths = paths;
        Address = $"http://127.0.0.1:{port}/";
        try
        {
            foreach (var name in OwnNames)
            {
                _listener.Prefixes.Add($"http://{name}:{port}/");
            }

            _listener.Start();
        }
        catch (HttpListenerException failure)
        {
            throw new InputException($"Cannot listen on {Address}: {failure.Message}. Choose another with --port.");
        }
    }

    public string Address { get; }

    public void Run(CancellationToken stop)
    {
        using var closing = stop.Register(_listener.Stop);
        try
        {
            while (true)
            {
                var context = _listener.GetContext();
                _ = Task.Run(() => Answer(context), stop);
            }
        }
        catch (Exception failure) when (failure is HttpListenerException or InvalidOperationException && stop.IsCancellationRequested)
        {
            // That is how the listener reports being stopped.
        }
    }

    public void Dispose()
    {
        _listener.Close();
        _follower.Dispose();
    }

    private void Answer(HttpListenerContext context)
    {
        var (status, type, body) = Route(context.Request);
        var response = context.Response;
        response.StatusCode = status;
        response.ContentType = $"{type}; charset=utf-8";
        response.Headers["Cache-Control"] = "no-store";
        response.Headers["X-Content-Type-Options"] = "nosniff";
        response.Close(Encoding.UTF8.GetBytes(body), willBlock: false);
    }

    private (int Status, string Type, string Body) Route(HttpListenerRequest request) => request.Url?.AbsolutePath switch
    {
        // A page from elsewhere can have its own name resolve to this machine. Its requests still carry that name.
        _ when !OwnNames.Contains(request.Headers["Host"]?.Split(':')[0]) => (403, "text/plain", $"Open {Address}"),
        _ when request.HttpMethod != "GET" => (405, "text/plain", "The view is read-only."),
        "/" => (200, "text/html", ReportPage.Html(story: null)),
        "/story.json" => (200, "application/json", Story()),
        _ => (404, "text/plain", "There is no such page."),
    };

    private string Story()
    {
        lock (_reading)
        {
            string[] notes = [];
            try
            {
                var newest = _paths.Where(File.Exists)
                    .MaxBy(path => File.GetLastWriteTimeUtc(File.ResolveLinkTarget(path, returnFinalTarget: true)?.FullName ?? path));
                notes = newest is null ? [$"There is no record at {string.Join(" or ", _paths)}."] : [];
                _follower.CatchUp(newest ?? _paths[0]);
            }
            catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or InvalidDataException)
            {
                notes = [$"The record cannot be read: {failure.Message}"];
            }

            return _story.ToJson(notes, _follower.SilentSeconds);
        }
    }
}
