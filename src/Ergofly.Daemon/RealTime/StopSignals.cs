using System.Runtime.InteropServices;

namespace Ergofly.Daemon;

/// <summary>
/// Turns the signals that would kill the process into a request, however often they come: dying in flight drops the drone.
/// </summary>
public sealed class StopSignals : IDisposable
{
    private readonly CancellationTokenSource _stop = new();
    private readonly PosixSignalRegistration[] _registrations;

    /// <param name="onHangUp">What SIGHUP does, if not the same as the others.</param>
    public StopSignals(Action? onSignal = null, Action? onHangUp = null) => _registrations =
    [
        .. new[] { PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGQUIT, PosixSignal.SIGHUP }.Select(signal =>
            PosixSignalRegistration.Create(signal, context =>
            {
                context.Cancel = true;
                if (signal == PosixSignal.SIGHUP && onHangUp is not null)
                {
                    onHangUp();
                    return;
                }

                _stop.Cancel();
                onSignal?.Invoke();
            })),
    ];

    public CancellationToken Token => _stop.Token;

    public void Dispose()
    {
        Array.ForEach(_registrations, registration => registration.Dispose());
        _stop.Dispose();
    }
}
