using Ergofly.Crazyflie;
using Ergofly.Flight;

namespace Ergofly.Cli;

/// <summary>A connection for the commands that talk to a drone briefly, on their own thread.</summary>
internal sealed class BlockingClient(ILink link, TocCache? cache) : IDisposable
{
    private readonly MonotonicClock _clock = new();

    public CrazyflieClient Client { get; } = new(link, cache);

    /// <returns>Why the procedure failed; null if it did not.</returns>
    public string? Run(IEnumerable<Exchange> steps)
    {
        var procedure = Client.Start(steps);
        Repeat(now =>
        {
            Client.Poll(now);
            return procedure.IsRunning;
        });
        return procedure.Failure?.Message;
    }

    /// <summary>Calls a step every millisecond, for as long as it returns true.</summary>
    public void Repeat(Func<double, bool> step)
    {
        for (var now = _clock.Now; step(now); now = _clock.Now)
        {
            _clock.SleepUntil(now + 0.001);
        }
    }

    public void Dispose() => link.Dispose();
}
