namespace Ergofly.Planning;

/// <summary>Weight times the squared distance from given paths, over the points from one index on.</summary>
internal sealed class AnchorCost(ParticleSet anchors, int firstPoint) : IPathCost
{
    public float Weight { get; set; }

    public void AddTo(PathSet paths)
    {
        for (var row = 0; row < paths.Count * anchors.Channels && Weight > 0; row++)
        {
            var (i, axis) = Math.DivRem(row, anchors.Channels);
            Span<float> x = paths.Positions[i, axis], anchor = anchors[i, axis], gradient = paths.Gradient[i, axis];
            for (var t = firstPoint; t < x.Length; t++)
            {
                paths.Costs[i] += Weight * (x[t] - anchor[t]) * (x[t] - anchor[t]);
                gradient[t] += 2 * Weight * (x[t] - anchor[t]);
            }
        }
    }
}
