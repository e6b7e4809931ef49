using System.Runtime.InteropServices;

namespace Ergofly.Crazyflie;

/// <param name="Rotation">Nine values, row after row.</param>
public sealed record StationGeometry(Vector3 Origin, IReadOnlyList<float> Rotation)
{
    internal const int Size = 49;

    internal byte[] Encode() => [.. MemoryMarshal.AsBytes<float>([Origin.X, Origin.Y, Origin.Z, .. Rotation]), 1];
}

/// <param name="Sweeps">For each of the two sweeps: phase, tilt, curve, gibmag, gibphase, ogeemag, ogeephase.</param>
public sealed record StationCalibration(uint Uid, IReadOnlyList<float> Sweeps)
{
    internal const int Size = 61;

    internal byte[] Encode() => [.. MemoryMarshal.AsBytes<float>([.. Sweeps]), .. MemoryMarshal.AsBytes<uint>([Uid]), 1];
}

/// <summary>A room's base stations, by id. Id 0 is channel 1.</summary>
/// <param name="Type">The generation of the base stations: 1 or 2.</param>
public sealed record LighthouseSystem(
    int Type, IReadOnlyDictionary<int, StationGeometry> Geometry, IReadOnlyDictionary<int, StationCalibration> Calibration);
