namespace Ergofly.Flight;

/// <summary>
/// The newest message of each of the drones that share a search and an airspace. Each publishes from its own control thread, and nobody
/// waits.
/// </summary>
public sealed class Team(int size, int modes)
{
    /// <summary>A message is written over again this many ticks later, long after its readers have moved on.</summary>
    private const int Copies = 4;

    private readonly TeamMessage[][] _messages =
        [.. Enumerable.Range(0, size).Select(_ => Enumerable.Range(0, Copies).Select(_ => new TeamMessage(modes)).ToArray())];
    private readonly int[] _newest = new int[size];

    // From each drone's backup pilot, while that flies it.
    private readonly MemberState[] _fromBackup = new MemberState[size * Copies];
    private readonly int[] _newestFromBackup = new int[size];

    public int Size => size;

    /// <summary>Whether any drone flies, or is about to. For any thread.</summary>
    public bool IsUnderWay
    {
        get
        {
            for (var rank = 0; rank < size; rank++)
            {
                if (this[rank].State.Phase is >= Phase.Arm and <= Phase.Land)
                {
                    return true;
                }
            }

            return false;
        }
    }

    internal TeamMessage this[int rank] => _messages[rank][Volatile.Read(ref _newest[rank])];

    /// <summary>By whichever thread has flown the drone last.</summary>
    internal MemberState StateOf(int rank)
    {
        var fromLoop = this[rank].State;
        var fromBackup = _fromBackup[(rank * Copies) + Volatile.Read(ref _newestFromBackup[rank])];
        return fromBackup.Time > fromLoop.Time ? fromBackup : fromLoop;
    }

    /// <summary>From the drone's link thread.</summary>
    internal void PublishFromBackup(int rank, in MemberState state)
    {
        var next = (_newestFromBackup[rank] + 1) % Copies;
        _fromBackup[(rank * Copies) + next] = state;
        Volatile.Write(ref _newestFromBackup[rank], next);
    }

    /// <summary>It holds some older values, so all of it must be written.</summary>
    internal TeamMessage Draft(int rank) => _messages[rank][(_newest[rank] + 1) % Copies];

    internal void Publish(int rank) => Volatile.Write(ref _newest[rank], (_newest[rank] + 1) % Copies);
}

/// <summary>One drone's place in its team. A lower rank has the right of way.</summary>
public readonly record struct TeamMember(Team Team, int Rank)
{
    public bool IsAlone => Team.Size == 1;
}
