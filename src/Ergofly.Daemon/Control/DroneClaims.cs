using Ergofly.Crazyflie;

namespace Ergofly.Daemon;

/// <summary>A <see cref="DroneClaim"/> on every real drone of a fleet, or on none.</summary>
internal sealed class DroneClaims : IDisposable
{
    private readonly List<DroneClaim?> _claims = [];

    /// <exception cref="CommandException">Another process has one of them.</exception>
    public DroneClaims(IEnumerable<LinkAddress?> addresses)
    {
        foreach (var address in addresses)
        {
            _claims.Add(address is null ? null : DroneClaim.TryTake(address));
            if (address is not null && _claims[^1] is null)
            {
                Dispose();
                throw new CommandException(
                    ExitCode.NoLink, $"Another Ergofly process has {address}. Stop it first: two would fight over the drone.");
            }
        }
    }

    /// <param name="land">Given the drone's index.</param>
    public void Serve(Action<int> land) => _claims.Index().ToList().ForEach(claim => claim.Item?.Serve(() => land(claim.Index)));

    public void Dispose() => _claims.ForEach(claim => claim?.Dispose());
}
