using Ergofly.Crazyflie;

namespace Ergofly.Daemon;

/// <summary>Which links share a thread. A USB transfer blocks, so each radio and each cable has its own.</summary>
internal static class LinkGroups
{
    /// <summary>The links that never block, the built-in drones among them.</summary>
    public const string Shared = "";

    public static string Of(LinkAddress? address) => address switch
    {
        RadioAddress radio => $"radio {radio.Dongle}",
        null or UdpAddress => Shared,
        _ => $"{address}",
    };
}
