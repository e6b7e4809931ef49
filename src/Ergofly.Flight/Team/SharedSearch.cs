using Ergofly.Planning;

namespace Ergofly.Flight;

/// <summary>
/// The clock and the coverage of a search that a team shares. Each drone keeps what it has flown itself, and adds up everyone's. To
/// its planners, the others' chosen plans count as already flown, so what is left over is its own share of the work.
/// </summary>
internal sealed class SharedSearch(Seat seat, Basis basis)
{
    private const double PlansSeconds = 0.1;

    private readonly Coverage _own = new(basis), _team = new(basis);
    private readonly Coverage[] _expected = [new(basis), new(basis), new(basis)];
    private readonly Visits[] _planned = [new(basis.Count), new(basis.Count), new(basis.Count)];
    private readonly Visits _flown = new(basis.Count), _sum = new(basis.Count);
    private int _search, _planners;
    private double _ownAt, _untilPlans;

    /// <summary>For how long any drone has searched.</summary>
    public double Seconds { get; private set; }

    public double ForgetSeconds { get; set; } = double.PositiveInfinity;

    /// <summary>By all the drones.</summary>
    public Coverage Flown => IsAlone ? _own : _team;

    /// <summary>Teammates that are about to join, and have no plan yet.</summary>
    public int Unplanned { get; private set; }

    private bool IsAlone => seat.Team.Size == 1;

    /// <summary>What has been flown, and what the others mean to fly up to a horizon.</summary>
    public Coverage Expected(Horizon horizon) => IsAlone ? _own : _expected[(int)horizon];

    public void BeginAnew()
    {
        (_search, Seconds) = (_search + 1, 0);
        _own.Clear();
    }

    public void Restore(SearchProgress progress)
    {
        _ownAt = Seconds = progress.SearchSeconds;
        _own.Restore(progress.Coefficients, progress.RememberedSeconds);
    }

    public void Credit(Vector3 position, double seconds)
    {
        // What it flew before a spell on the floor has faded meanwhile.
        _own.Restore(_own.Coefficients, _own.Seconds * Fading(_ownAt));
        _own.ForgetSeconds = ForgetSeconds;
        _own.Add(position, seconds);
        _ownAt = Seconds += seconds;
    }

    /// <summary>Takes in the teammates' bulletins. In a tick that is credited, this comes after that.</summary>
    public void Gather()
    {
        _own.ForgetSeconds = ForgetSeconds;
        if (IsAlone)
        {
            return;
        }

        for (var member = 0; member < seat.Team.Size; member++)
        {
            if (seat.Team[member] is var other && other.Search > _search)
            {
                (_search, Seconds) = (other.Search, 0);
                _own.Clear();
            }

            Seconds = other.Search == _search ? Math.Max(Seconds, other.SearchSeconds) : Seconds;
        }

        Unplanned = 0;
        _flown.Clear();
        AddOwn(_flown);
        for (var member = 0; member < seat.Team.Size; member++)
        {
            var other = seat.Team[member];
            _flown.Add(other.Flown, member != seat.Rank && other.Search == _search ? 1 : 0);
            Unplanned += member != seat.Rank && other.Whereabouts.Phase is >= Phase.Preflight and <= Phase.Takeoff
                && other.Planned[0].Seconds == 0 ? 1 : 0;
        }

        Average(_flown, _team);
    }

    /// <summary>Brings <see cref="Expected"/> up to date.</summary>
    /// <returns>Whether a teammate has dropped out of the search.</returns>
    public bool Expect()
    {
        var planners = _planners;
        _planners = 0;
        for (var member = 0; member < seat.Team.Size; member++)
        {
            _planners += member != seat.Rank && seat.Team[member].Planned[0].Seconds > 0 ? 1 : 0;
        }

        for (var horizon = 0; horizon < _expected.Length && !IsAlone; horizon++)
        {
            _sum.Clear();
            _sum.Add(_flown);
            for (var member = 0; member < seat.Team.Size; member++)
            {
                _sum.Add(seat.Team[member].Planned[horizon], member != seat.Rank ? 1 : 0);
            }

            Average(_sum, _expected[horizon]);
        }

        return _planners < planners;
    }

    /// <summary>Notes the chosen plans, a few times a second.</summary>
    public void NotePlans(double tickSeconds, RecedingPlanner planner, MissionPlanner? mission)
    {
        if (IsAlone || ((_untilPlans -= tickSeconds) > 0 && _planned[0].Seconds > 0))
        {
            return;
        }

        _untilPlans = PlansSeconds;
        WithdrawPlans();
        _planned[(int)Horizon.Short].Seconds = planner.AddVisits(_planned[(int)Horizon.Short].Sums);
        _planned[(int)Horizon.FirstPass].Seconds = mission?.AddVisits(_planned[(int)Horizon.FirstPass].Sums, firstPassOnly: true) ?? 0;
        _planned[(int)Horizon.Mission].Seconds = mission?.AddVisits(_planned[(int)Horizon.Mission].Sums, firstPassOnly: false) ?? 0;
    }

    /// <summary>The others then take over this drone's share.</summary>
    public void WithdrawPlans()
    {
        foreach (var plan in _planned)
        {
            plan.Clear();
        }
    }

    public void Describe(Bulletin bulletin)
    {
        (bulletin.Search, bulletin.SearchSeconds) = (_search, Seconds);
        if (IsAlone)
        {
            return;
        }

        bulletin.Flown.Clear();
        AddOwn(bulletin.Flown);
        for (var horizon = 0; horizon < _planned.Length; horizon++)
        {
            bulletin.Planned[horizon].Clear();
            bulletin.Planned[horizon].Add(_planned[horizon]);
        }
    }

    private double Fading(double since) => Math.Exp(-Math.Max(Seconds - since, 0) / ForgetSeconds);

    private void AddOwn(Visits visits) => visits.Add(_own.Coefficients, _own.Seconds * Fading(_ownAt), _own.Seconds * Fading(_ownAt));

    private void Average(Visits visits, Coverage coverage)
    {
        coverage.ForgetSeconds = ForgetSeconds;
        coverage.Restore(visits.Sums, visits.Seconds, visits.Seconds > 0 ? 1 / visits.Seconds : 0);
    }
}
