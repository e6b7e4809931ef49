using System.Runtime.CompilerServices;

namespace Ergofly.Planning;

/// <summary>
/// A body that steers its velocity towards the control, which is a share of top speed, with a lag and no harder than its top
/// acceleration. Both limits hold by construction, so they need no penalty.
/// </summary>
internal sealed class VelocityFollower : IDynamics
{
    private readonly float _lagSeconds;
    private readonly float[] _blend;

    // For each path and step: the direction of a velocity change that was cut short (else zero), and the share that was kept.
    private readonly Vector4[] _cuts;
    private readonly Vector3[] _velocities;

    // Stands in for the axes that the workspace lacks, so that the loops have no branch for them.
    private readonly float[] _zeros;
    private readonly float[] _discard;

    public VelocityFollower(PathSet paths, MotionLimits limits, float lagSeconds)
    {
        (Limits, _lagSeconds) = (limits, lagSeconds);
        Controls = new ParticleSet(paths.Count, paths.Workspace.Dims, paths.Points - 1, paths.Positions.Width);
        _cuts = new Vector4[paths.Count * Controls.Steps];
        _velocities = new Vector3[paths.Count * Controls.Steps];
        _blend = new float[Controls.Steps];
        (_zeros, _discard) = (new float[paths.Points], new float[paths.Points]);
    }

    public ParticleSet Controls { get; }

    public bool ControlsFormAVector => true;

    public MotionLimits Limits { get; set; }

    public Vector3 StartPosition { get; set; }

    public Vector3 StartVelocity { get; set; }

    /// <summary>The velocity at a point of the last roll-out.</summary>
    public Vector3 Velocity(int path, int point) => point == 0 ? StartVelocity : _velocities[(path * Controls.Steps) + point - 1];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void RollOut(PathSet paths)
    {
        var times = paths.Times;
        for (var t = 0; t < _blend.Length; t++)
        {
            var seconds = times[t + 1] - times[t];
            _blend[t] = MathF.Min(1, seconds / (_lagSeconds + (seconds / 2)));
        }

        for (var i = 0; i < paths.Count; i++)
        {
            Span<float> ux = Controls[i, 0], uy = Row(Controls, i, 1, _zeros), uz = Row(Controls, i, 2, _zeros);
            Span<float> x = paths.Positions[i, 0], y = Row(paths.Positions, i, 1, _discard), z = Row(paths.Positions, i, 2, _discard);
            var cuts = _cuts.AsSpan(i * ux.Length, ux.Length);
            var velocities = _velocities.AsSpan(i * ux.Length, ux.Length);
            Vector3 position = StartPosition, velocity = paths.Workspace.Flatten(StartVelocity);
            (x[0], y[0], z[0]) = (position.X, position.Y, position.Z);
            for (var t = 0; t < ux.Length; t++)
            {
                var seconds = times[t + 1] - times[t];
                var change = ((new Vector3(ux[t], uy[t], uz[t]) * Limits.Speed) - velocity) * _blend[t];
                float most = Limits.Acceleration * seconds, squared = change.LengthSquared();
                cuts[t] = Vector4.UnitW;
                if (squared > most * most)
                {
                    var inverse = 1 / MathF.Sqrt(squared);
                    cuts[t] = new Vector4(change * inverse, most * inverse);
                    change *= most * inverse;
                }

                position += (velocity + (change * 0.5f)) * seconds;
                velocities[t] = velocity += change;
                (x[t + 1], y[t + 1], z[t + 1]) = (position.X, position.Y, position.Z);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Backpropagate(PathSet paths, ParticleSet gradient)
    {
        var times = paths.Times;
        for (var i = 0; i < paths.Count; i++)
        {
            Span<float> x = paths.Gradient[i, 0], y = Row(paths.Gradient, i, 1, _zeros), z = Row(paths.Gradient, i, 2, _zeros);
            Span<float> ux = gradient[i, 0], uy = Row(gradient, i, 1, _discard), uz = Row(gradient, i, 2, _discard);
            var cuts = _cuts.AsSpan(i * ux.Length, ux.Length);
            Vector3 byPosition = default, byVelocity = default;
            for (var t = ux.Length - 1; t >= 0; t--)
            {
                var seconds = times[t + 1] - times[t];
                byPosition += new Vector3(x[t + 1], y[t + 1], z[t + 1]);
                var byChange = byVelocity + (byPosition * (seconds / 2));
                var along = cuts[t].AsVector3();
                var byWish = (byChange - (along * Vector3.Dot(along, byChange))) * (cuts[t].W * _blend[t]);
                byVelocity += (byPosition * seconds) - byWish;
                byWish *= Limits.Speed;
                (ux[t], uy[t], uz[t]) = (byWish.X, byWish.Y, byWish.Z);
            }
        }
    }

    public void Constrain() => Projection.OntoUnitBall(Controls);

    private static Span<float> Row(ParticleSet set, int particle, int axis, float[] otherwise) =>
        axis < set.Channels ? set[particle, axis] : otherwise;
}
