namespace Ergofly.Planning;

/// <summary>Draws the paths that a solve starts from.</summary>
internal sealed class Guesses
{
    /// <summary>A tour leaves this much of its reach unused, for the solver to bend it with.</summary>
    private const float UsedShareOfReach = 0.7f;
    private const int MostStops = 6, Attempts = 12;

    private readonly PlanProblem _problem;
    private readonly Random _random;
    private readonly FreeSpace _space;
    private readonly double[] _cumulative;

    public Guesses(PlanProblem problem, Random random)
    {
        (_problem, _random) = (problem, random);
        var grid = problem.Target.Grid;

        // The margin is given up only where it would cut off the goal, or nearly all of the target.
        _space = new FreeSpace(grid, problem.Obstacles, problem.Radius + problem.Margin, problem.Start);
        _cumulative = Accumulate();
        if (_cumulative[^1] < 0.5 || (problem.Goal is { } goal && !_space.IsReachable(goal)))
        {
            _space = new FreeSpace(grid, problem.Obstacles, problem.Radius, problem.Start);
            _cumulative = Accumulate();
        }
    }

    public void Fill(PathSet paths, FirstGuess kind)
    {
        var reach = _problem.Limits.Speed * paths.Times[^1];
        var direct = _problem.Goal is { } goal
            ? _space.Route(_problem.Start, goal) ?? [_problem.Start, goal]
            : [_problem.Start, _problem.Start];
        for (var i = 0; i < paths.Count; i++)
        {
            var corners = kind == FirstGuess.Line ? [direct[0], direct[^1]] : Tour(direct, UsedShareOfReach * reach);
            var points = Polyline.Resample(corners, paths.Points);

            // Tours get a little noise too: where there is room for no stop at all, they would otherwise be one and the same.
            var noise = kind == FirstGuess.Line
                ? 0.1f * _problem.Workspace.Size
                : new Vector3(0.02f * MathF.Min(reach / paths.Points, _problem.Scale / 20));
            for (var t = 0; t < paths.Points; t++)
            {
                paths.SetPoint(i, t, _problem.Workspace.Clamp(points[t] + (_random.NextGaussian3() * noise)));
            }
        }
    }

    /// <summary>Adds stops while the whole route stays short enough. One that is too far is drawn nearer.</summary>
    private List<Vector3> Tour(List<Vector3> direct, float length)
    {
        List<Vector3> sofar = [_problem.Start], whole = direct;
        for (int attempt = 0, stops = 0; attempt < Attempts && stops < MostStops && _cumulative[^1] > 0; attempt++)
        {
            var stop = Vector3.Lerp(sofar[^1], DrawFromTarget(), attempt < Attempts / 2 ? 1 : _random.NextSingle());
            var spare = length - Polyline.Length(sofar);
            if (Vector3.Distance(sofar[^1], stop) + Vector3.Distance(stop, _problem.Goal ?? stop) < spare
                && _space.IsCellReachable(_problem.Target.Grid.CellAt(stop))
                && _space.Route(sofar[^1], stop) is { } leg
                && _space.Route(stop, _problem.Goal ?? stop) is { } home
                && Polyline.Length(leg) + Polyline.Length(home) < spare)
            {
                sofar.AddRange(leg.Skip(1));
                (whole, stops) = ([.. sofar, .. home.Skip(1)], stops + 1);
            }
        }

        return whole;
    }

    private Vector3 DrawFromTarget()
    {
        var index = Array.BinarySearch(_cumulative, _random.NextDouble() * _cumulative[^1]);
        return _problem.Target.Grid.Center(index < 0 ? ~index : index);
    }

    private double[] Accumulate()
    {
        var sums = _problem.Target.Masses.ToArray();
        for (var cell = 0; cell < sums.Length; cell++)
        {
            sums[cell] = (cell > 0 ? sums[cell - 1] : 0) + (_space.IsCellReachable(cell) ? sums[cell] : 0);
        }

        return sums;
    }
}
