namespace Ergofly.Crazyflie;

/// <summary>Where a drone is to be found: a parsed URI.</summary>
public abstract record LinkAddress
{
    /// <exception cref="FormatException">Says what is wrong, and what to write.</exception>
    public static LinkAddress Parse(string uri) =>
        Uri.TryCreate(uri, UriKind.Absolute, out var parts) && parts is { Scheme: "udp", Port: > 0 }
            ? new UdpAddress(parts.IdnHost, parts.Port)
            : throw new FormatException($"\"{uri}\" is not a drone's address. Write udp://HOST:PORT.");

    /// <exception cref="CrazyflieException">The link cannot be opened.</exception>
    public abstract ILink Open();
}

public sealed record UdpAddress(string Host, int Port) : LinkAddress
{
    public override ILink Open() => new UdpLink(Host, Port);
}
