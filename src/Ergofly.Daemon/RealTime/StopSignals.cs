using System.Runtime.InteropServices;

namespace Ergofly.Daemon;

/// <summary>
/// Turns the signals that would kill the process into a request, however often they come: dying in flight drops the drone.
/// </summary>
public sealed class StopSignals : IDisposable
{
    private readonly CancellationTokenSource _stop = new();
    private readonly List<PosixSignalRegistration> _registrations;

    /// <param name="handle">What they do, in place of cancelling <see cref="Token"/>.</param>
    public StopSignals(Action<PosixSignal>? handle = null)
    {
        handle ??= _ => _stop.Cancel();
        _registrations = [.. Caught.Select(signal => PosixSignalRegistration.Create(signal, context =>
        {
            context.Cancel = true;
            handle(signal);
        }))];
    }

    public CancellationToken Token => _stop.Token;

    internal static IReadOnlyList<PosixSignal> Caught { get; } =
        [PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGQUIT, PosixSignal.SIGHUP];

    public void Dispose()
    {
        _registrations.ForEach(registration => registration.Dispose());
        _stop.Dispose();
    }
}
