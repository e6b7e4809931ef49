using Ergofly.Planning;

namespace Ergofly.Flight;

/// <summary>
/// Turns the teammates' bulletins into things to keep clear of. Each drone in flight owns the stretch from where it is to where it
/// could stop. Two drones put the same upright plane midway between their stretches, and each stays able to stop on its own side. So
/// they never meet, and never share a column of air, whatever their heights.
/// </summary>
internal sealed class Airspace(Seat seat)
{
    /// <summary>With an older pose, a drone cannot be relied on to keep to its side.</summary>
    public const double SilentSeconds = 0.15;

    /// <summary>A drone that hears nothing flies on, then drifts level, and is on the floor by this time.</summary>
    private const float CoastSeconds = 2.5f, LateStopSeconds = 0.25f;

    /// <summary>How fast a silent drone loses its speed, per second, and how fast the doubt about its place grows, in m/s.</summary>
    private const float CoastDrag = 0.25f, DoubtSpeed = 0.15f;

    /// <summary>A drone on the floor is not flown over lower than this, and the clearance.</summary>
    private const float GroundedHeight = 0.15f;

    /// <summary>Plans keep this much more room than the filter, in metres, and expect a teammate to stray this fast, in m/s.</summary>
    private const float PlanningRoom = 0.05f, PlanningDrift = 0.15f;

    private readonly Partition[] _partitions = new Partition[seat.Team.Size];

    /// <summary>From this drone's rim to the nearest other's that is in the air or about to be, measured level.</summary>
    public float Clearance { get; private set; }

    /// <summary>The same for those on the floor.</summary>
    public float FloorClearance { get; private set; }

    /// <param name="buffer">Starts with the other obstacles, and has room for two more for each teammate.</param>
    public Surroundings Survey(double now, Span<Obstacle> buffer, int count, FlightSettings settings)
    {
        var own = seat.Team.WhereIs(seat.Rank);
        var (fliers, planned) = (0, 0);
        Span<Obstacle> inFlight = stackalloc Obstacle[seat.Team.Size];
        (Clearance, FloorClearance) = (float.PositiveInfinity, float.PositiveInfinity);
        for (var member = 0; member < seat.Team.Size; member++)
        {
            var other = seat.Team.WhereIs(member);
            if (member == seat.Rank || double.IsInfinity(other.PoseTime))
            {
                continue;
            }

            var (age, isAirborne) =
                ((float)(other.Time - other.PoseTime), other.Phase is (>= Phase.Preflight and <= Phase.Land) or Phase.Stop);
            var apart = Vector2.Distance(own.Position.AsVector2(), other.Position.AsVector2()) - own.Radius - other.Radius;
            var radius = other.Radius + MathF.Max(settings.Separation - settings.ObstacleMargin, 0);
            if (!isAirborne && !(age > 0 && other.Position.Z > GroundedHeight))
            {
                // One that has been switched off may have been taken away, and another put in its place.
                FloorClearance = other.Phase == Phase.Connect ? FloorClearance : MathF.Min(FloorClearance, apart);
                buffer[count++] = OnFloor(Obstacle.Sphere(other.Position, other.Radius));
            }
            else if (age > 0)
            {
                // If it hears nothing it coasts on. If only its own packets are lost, it is told to stop, a little late.
                var silence = MathF.Min((float)(now - other.PoseTime), CoastSeconds);
                var halt = (other.Stop + (other.Velocity * LateStopSeconds)).AsVector2();
                foreach (var column in (ReadOnlySpan<Obstacle>)
                    [Obstacle.Cylinder(halt, radius + (DoubtSpeed * silence)), Coasting(other, silence, radius)])
                {
                    buffer[count++] = isAirborne ? column : OnFloor(column);
                    Clearance = isAirborne ? MathF.Min(Clearance, column.Distance(own.Position) - own.Radius) : Clearance;
                }
            }
            else
            {
                Clearance = MathF.Min(Clearance, apart);
                _partitions[fliers++] = Between(own, other, own.Radius + other.Radius + settings.Separation, member > seat.Rank);
                var yields = own.IsPushing && member > seat.Rank && other.Phase == Phase.Search;
                inFlight[planned] = Obstacle.Cylinder(other.Position.AsVector2(), radius + PlanningRoom) with
                {
                    Velocity = (other.IsPushing && member < seat.Rank ? other.Intent : (other.Velocity + other.Intent) / 2) with { Z = 0 },
                    Drift = PlanningDrift,
                };
                planned += yields ? 0 : 1;
            }
        }

        inFlight[..planned].CopyTo(buffer[count..]);
        return new Surroundings(buffer[..(count + planned)], count, _partitions.AsSpan(0, fliers));
    }

    /// <summary>The shortest way from one level segment to another, with the point of the first at which it starts.</summary>
    internal static (Vector2 From, Vector2 Way) Gap(Vector2 a, Vector2 aEnd, Vector2 b, Vector2 bEnd)
    {
        static Vector2 Nearest(Vector2 point, Vector2 from, Vector2 to) =>
            Vector2.Lerp(from, to, Math.Clamp(Vector2.Dot(point - from, to - from) / (Vector2.DistanceSquared(from, to) + 1e-12f), 0, 1));
        static bool Straddles(Vector2 from, Vector2 to, Vector2 one, Vector2 other) =>
            Vector2.Cross(to - from, one - from) * Vector2.Cross(to - from, other - from) < 0;
        var best = (From: a, Way: Straddles(a, aEnd, b, bEnd) && Straddles(b, bEnd, a, aEnd) ? Vector2.Zero : b - a);
        foreach (var (from, to) in (ReadOnlySpan<(Vector2, Vector2)>)
            [(a, Nearest(a, b, bEnd)), (aEnd, Nearest(aEnd, b, bEnd)), (Nearest(b, a, aEnd), b), (Nearest(bEnd, a, aEnd), bEnd)])
        {
            best = Vector2.DistanceSquared(from, to) < best.Way.LengthSquared() ? (from, to - from) : best;
        }

        return best;
    }

    private static Partition Between(in Whereabouts own, in Whereabouts other, float distance, bool outranks)
    {
        var (from, way) = Gap(own.Position.AsVector2(), own.Stop.AsVector2(), other.Position.AsVector2(), other.Stop.AsVector2());
        var direction = way.Length() > 1e-3f
            ? way
            : (other.Position - own.Position).AsVector2() + new Vector2(outranks ? 1e-3f : -1e-3f, 0);
        var (normal, room) = (Vector2.Normalize(direction), (way.Length() - distance) / 2);
        return new Partition(new Vector3(normal, 0), Vector2.Dot(normal, from) + room, MathF.Max(-room, 0));
    }

    /// <summary>A column that goes on as the drone last did and meant to, and widens.</summary>
    private static Obstacle Coasting(in Whereabouts other, float seconds, float radius)
    {
        var velocity = (other.Intent == default ? other.Velocity : Vector3.Lerp(other.Velocity, other.Intent, 0.3f)).AsVector2();
        var fade = MathF.Exp(-CoastDrag * seconds);
        var column = Obstacle.Cylinder(other.Position.AsVector2() + (velocity * ((1 - fade) / CoastDrag)), radius + (DoubtSpeed * seconds));
        return seconds < CoastSeconds ? column with { Velocity = new Vector3(velocity * fade, 0), Drift = DoubtSpeed } : column;
    }

    /// <summary>The same outline from above, reaching only as high as a drone that is down.</summary>
    private static Obstacle OnFloor(in Obstacle shape) => new()
    {
        Center = shape.Center with { Z = MathF.Max(GroundedHeight - shape.Radius, 0) - 1 },
        HalfSize = Vector3.UnitZ,
        Radius = shape.Radius,
    };
}
