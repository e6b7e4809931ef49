using Ergofly.Crazyflie;

namespace Ergofly.Config;

/// <summary>Tells whether two addresses lead to the same drone.</summary>
public static class DroneIdentity
{
    /// <summary>A radio address names the same drone through any dongle, and localhost is 127.0.0.1.</summary>
    public static string Of(LinkAddress address) => address is RadioAddress radio
        ? $"radio/{radio.Tuning}"
        : $"{address}".Replace("localhost", "127.0.0.1").Replace("//0.0.0.0", "//127.0.0.1");
}
