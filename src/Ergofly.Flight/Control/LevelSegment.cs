namespace Ergofly.Flight;

/// <summary>A straight stretch, seen from above.</summary>
internal readonly record struct LevelSegment(Vector2 From, Vector2 To)
{
    public Vector2 Way => To - From;

    public Vector2 NearestTo(Vector2 point) =>
        Vector2.Lerp(From, To, Math.Clamp(Vector2.Dot(point - From, Way) / (Vector2.DistanceSquared(From, To) + 1e-12f), 0, 1));

    /// <summary>The shortest stretch from this one to another. It has no length if they cross.</summary>
    public LevelSegment GapTo(LevelSegment other)
    {
        var shortest = new LevelSegment(From, Separates(other) && other.Separates(this) ? From : other.From);
        ReadOnlySpan<LevelSegment> candidates =
        [
            new(From, other.NearestTo(From)),
            new(To, other.NearestTo(To)),
            new(NearestTo(other.From), other.From),
            new(NearestTo(other.To), other.To),
        ];
        foreach (var candidate in candidates)
        {
            if (candidate.Way.LengthSquared() < shortest.Way.LengthSquared())
            {
                shortest = candidate;
            }
        }

        return shortest;
    }

    /// <summary>Whether the other's ends lie on different sides of this one's line.</summary>
    private bool Separates(LevelSegment other) => Vector2.Cross(Way, other.From - From) * Vector2.Cross(Way, other.To - From) < 0;
}
