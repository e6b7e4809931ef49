namespace Ergofly.Flight;

/// <summary>
/// The noticeboard of drones that share a search and an airspace. Each posts from its own control thread, and nobody waits.
/// </summary>
public sealed class Team(int size, int modes)
{
    /// <summary>A bulletin is written over again this many ticks later, long after its readers have moved on.</summary>
    private const int Copies = 4;

    private readonly Bulletin[][] _bulletins =
        [.. Enumerable.Range(0, size).Select(_ => Enumerable.Range(0, Copies).Select(_ => new Bulletin(modes)).ToArray())];
    private readonly int[] _newest = new int[size];

    // From each drone's watchdog, while that flies it.
    private readonly Whereabouts[] _standIns = new Whereabouts[size * Copies];
    private readonly int[] _newestStandIn = new int[size];

    public int Size => size;

    /// <summary>Whether any drone flies, or is about to. For any thread.</summary>
    public bool IsUnderWay
    {
        get
        {
            var any = false;
            for (var member = 0; member < size; member++)
            {
                any |= this[member].Whereabouts.Phase is >= Phase.Arm and <= Phase.Land;
            }

            return any;
        }
    }

    internal Bulletin this[int member] => _bulletins[member][Volatile.Read(ref _newest[member])];

    /// <summary>By whichever thread has flown the drone last.</summary>
    internal Whereabouts WhereIs(int member)
    {
        var (own, standIn) = (this[member].Whereabouts, _standIns[(member * Copies) + Volatile.Read(ref _newestStandIn[member])]);
        return standIn.Time > own.Time ? standIn : own;
    }

    /// <summary>From the drone's link thread.</summary>
    internal void PostStandIn(int member, in Whereabouts whereabouts)
    {
        var next = (_newestStandIn[member] + 1) % Copies;
        _standIns[(member * Copies) + next] = whereabouts;
        Volatile.Write(ref _newestStandIn[member], next);
    }

    /// <summary>It holds some older values, so all of it must be written.</summary>
    internal Bulletin Draft(int member) => _bulletins[member][(_newest[member] + 1) % Copies];

    internal void Post(int member) => Volatile.Write(ref _newest[member], (_newest[member] + 1) % Copies);
}

/// <summary>One drone's place in its team. A lower rank has the right of way.</summary>
public readonly record struct Seat(Team Team, int Rank);
