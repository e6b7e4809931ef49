using Ergofly.Planning;

namespace Ergofly.Flight;

/// <summary>An upright plane between two drones. This one's centre must keep Normal . position at or below Limit.</summary>
/// <param name="Slack">By how much it is already beyond that.</param>
internal readonly record struct Partition(Vector3 Normal, float Limit, float Slack);

/// <summary>All that one drone must keep clear of at one tick.</summary>
/// <param name="all">The solid obstacles, then the teammates in flight.</param>
internal readonly ref struct Surroundings(ReadOnlySpan<Obstacle> all, int solidCount, ReadOnlySpan<Partition> partitions)
{
    /// <summary>For planning.</summary>
    public ReadOnlySpan<Obstacle> All { get; } = all;

    /// <summary>What will not make way. The safety filter keeps clear of these, and behind the partitions.</summary>
    public ReadOnlySpan<Obstacle> Solid => All[..solidCount];

    public ReadOnlySpan<Partition> Partitions { get; } = partitions;

    public Surroundings WithoutObstacles() => new([], 0, Partitions);
}
