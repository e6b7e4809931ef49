namespace Ergofly.Planning;

/// <summary>A penalty only brings a rolled-out path near its goal. Newton steps of least size in the controls then end it there.</summary>
internal sealed class GoalClosure(PathSet paths, IDynamics dynamics, Vector3 goal, float tolerance)
{
    private const int MostRounds = 12;

    /// <summary>For each axis, the gradient of the last point by the controls.</summary>
    private readonly ParticleSet[] _rows = [.. Enumerable.Range(0, paths.Workspace.Dims).Select(_ => dynamics.Controls.CreateSibling())];

    /// <summary>Leaves the paths rolled out, and their gradient overwritten.</summary>
    public void Close()
    {
        for (var round = 0; ; round++)
        {
            dynamics.RollOut(paths);
            var open = Enumerable.Range(0, paths.Count).Where(i => Miss(i).Length() > tolerance).ToList();
            if (open.Count == 0 || round == MostRounds)
            {
                return;
            }

            for (var axis = 0; axis < _rows.Length; axis++)
            {
                paths.Gradient.Clear();
                open.ForEach(i => paths.Gradient[i, axis][^1] = 1);
                dynamics.Backpropagate(paths, _rows[axis]);
            }

            open.ForEach(Correct);
            dynamics.Constrain();
        }
    }

    private Vector3 Miss(int i) => goal - paths.Point(i, paths.Points - 1);

    /// <summary>With J the rows above and W the room that each control has left: change = W J' (J W J')^-1 miss.</summary>
    private void Correct(int i)
    {
        var controls = dynamics.Controls.Particle(i);
        var (stride, gram) = (dynamics.Controls.Stride, Matrix4x4.Identity * 1e-12f);
        var weighted = new Vector3[controls.Length];
        for (var e = 0; e < controls.Length; e++)
        {
            var (column, used) = (Vector3.Zero, dynamics.ControlsFormAVector ? 0 : controls[e] * controls[e]);
            for (var axis = 0; axis < _rows.Length; axis++)
            {
                column[axis] = _rows[axis].Particle(i)[e];
            }

            for (var other = e % stride; other < controls.Length && dynamics.ControlsFormAVector; other += stride)
            {
                used += controls[other] * controls[other];
            }

            weighted[e] = column * (1.02f - used);
            for (var axis = 0; axis < 3; axis++)
            {
                gram[axis] += new Vector4(column * weighted[e][axis], 0);
            }
        }

        // Axes that the workspace lacks get a diagonal of the same size as the rest, to keep the inverse well scaled.
        var scale = gram.M11 + gram.M22 + gram.M33;
        for (var axis = _rows.Length; axis < 4; axis++)
        {
            gram[axis, axis] = scale;
        }

        if (Matrix4x4.Invert(gram * (1 / scale), out var inverse) && Vector3.TransformNormal(Miss(i) / scale, inverse) is var pull
            && pull.IsFinite())
        {
            for (var e = 0; e < controls.Length; e++)
            {
                controls[e] += Vector3.Dot(weighted[e], pull);
            }
        }
    }
}
