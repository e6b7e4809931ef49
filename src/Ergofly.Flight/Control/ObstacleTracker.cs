using Ergofly.Planning;

namespace Ergofly.Flight;

/// <summary>Where a moving obstacle was seen, and when.</summary>
public readonly record struct Sighting(int Id, double Time, Obstacle Shape)
{
    /// <summary>Spelt out, since the generated equality allocates its comparers on first use.</summary>
    public static bool AreSame(in Sighting? a, in Sighting? b) => a is { } one && b is { } other
        ? one.Id == other.Id && one.Time == other.Time && one.Shape.Center == other.Shape.Center
        : a.HasValue == b.HasValue;
}

/// <summary>Every moving obstacle's latest sighting. An obstacle keeps its slot for as long as it exists.</summary>
public sealed class Sightings(int capacity)
{
    public FeedHealth Feed { get; set; } = new(double.NegativeInfinity, 0);

    public Sighting?[] Slots { get; } = new Sighting?[capacity];
}

/// <summary>Joins the fixed obstacles with the moving ones, whose velocities it estimates from their positions.</summary>
internal sealed class ObstacleTracker(int movingCapacity, TeamMember self)
{
    private const double SmoothingSeconds = 0.05;

    /// <summary>An obstacle is taken to be as able to swerve as the highest speed that it has shown within about this time.</summary>
    private const double DriftMemorySeconds = 10;
    private const float DriftShare = 0.7f;
    private const float FastestSpeed = 5;
    private const double LongestExtrapolationSeconds = 0.5;

    private readonly Obstacle[] _all = new Obstacle[FlightSettings.MostObstacles + movingCapacity + (2 * self.Team.Size)];
    private readonly Sighting?[] _tracks = new Sighting?[movingCapacity];
    private int _fixedCount;
    private int _count;

    public int Capacity => _all.Length;

    public Airspace Airspace { get; } = new(self);

    /// <summary>The obstacles, with the teammates.</summary>
    public Surroundings Survey(double now, FlightSettings settings) => Airspace.Survey(now, _all, _count, settings);

    public void SetFixed(ReadOnlySpan<Obstacle> obstacles)
    {
        obstacles.CopyTo(_all);
        _fixedCount = obstacles.Length;
        _count = _fixedCount;
    }

    /// <summary>The velocities are estimated anew.</summary>
    public void Forget() => Array.Clear(_tracks);

    public void Update(double now, Sightings sightings)
    {
        _count = _fixedCount;
        for (var slot = 0; slot < _tracks.Length; slot++)
        {
            _tracks[slot] = sightings.Slots[slot] is { } seen ? Track(_tracks[slot], seen) : null;
            if (_tracks[slot] is { Shape: var shape } track)
            {
                var ahead = (float)Math.Clamp(now - track.Time, 0, LongestExtrapolationSeconds);
                _all[_count++] = shape with { Center = shape.Center + (shape.Velocity * ahead) };
            }
        }
    }

    private static Sighting Track(Sighting? before, in Sighting seen)
    {
        if (before is not { } last || last.Id != seen.Id)
        {
            return seen;
        }

        var seconds = seen.Time - last.Time;
        if (seconds <= 0)
        {
            return last;
        }

        // Nothing in a lab is this fast. An obstacle that was moved by hand in a tool, or mistaken for another, is not about to fly on.
        var measured = (seen.Shape.Center - last.Shape.Center) / (float)seconds;
        if (measured.Length() * Math.Min(seconds / SmoothingSeconds, 1) > FastestSpeed)
        {
            measured = last.Shape.Velocity;
        }

        var velocity = Vector3.Lerp(last.Shape.Velocity, measured, (float)(1 - Math.Exp(-seconds / SmoothingSeconds)));
        if (velocity.LengthSquared() < 1e-8f)
        {
            velocity = Vector3.Zero;
        }

        var drift = MathF.Max(DriftShare * velocity.Length(), last.Shape.Drift * (float)Math.Exp(-seconds / DriftMemorySeconds));
        return seen with { Shape = seen.Shape with { Velocity = velocity, Drift = drift < 1e-3f ? 0 : drift } };
    }
}
