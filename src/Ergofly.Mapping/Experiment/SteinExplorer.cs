using System.Numerics.Tensors;
using Ergofly.Planning;

namespace Ergofly.Mapping;

/// <summary>
/// Stein ergodic planning on the model's entropy, with the paper's sizes: 4 paths of 20 one-second steps, and 20 modes an axis. The
/// samples so far count towards the metric. Without them the car stays wherever the terrain is too rough ever to be known.
/// </summary>
internal sealed class SteinExplorer : IExplorer
{
    private const int Particles = 4, Horizon = 20, Modes = 20, Iterations = 100;
    private const float Rate = 0.1f, LookAheadSeconds = 0.7f;

    /// <summary>The car slows for an aim that is near, so it is given one this many times as far.</summary>
    private const float Lead = 3;

    private readonly EntropyField _field;
    private readonly double[] _target;
    private readonly PathSet _paths;
    private readonly ModelDynamics _dynamics;
    private readonly ErgodicCost _ergodic;
    private readonly SteinSolver _solver;
    private readonly Random _random;
    private readonly Coverage _sampled;
    private int _best;

    public SteinExplorer(Workspace task, float speed, Random random)
    {
        var basis = new Basis(task, Modes);
        (_field, _target, _sampled, _random) = (new EntropyField(basis), new double[basis.Count], new Coverage(basis), random);
        _paths = new PathSet(task, Particles, Horizon + 1, stepSeconds: 1);
        (_dynamics, _ergodic) =
            (new ModelDynamics(new SingleIntegrator(2, speed), _paths, default), new ErgodicCost(new Target(basis), _paths));
        var kernel = new RbfKernel(_dynamics.Controls, Bandwidth.Median(0.25f));
        _solver = new SteinSolver(_paths, _dynamics, [_ergodic, new BoundsCost(task, 0.1f)], kernel, new SteinSettings { Memory = 0.99f });

        // The first point has been sampled already.
        _ergodic.PointShares.Fill(1f / Horizon);
        _ergodic.PointShares[0] = 0;
        for (var i = 0; i < Particles; i++)
        {
            Redraw(i);
        }
    }

    public void Replan(Vector3 position, GaussianProcess model)
    {
        foreach (var sample in model.Samples[(int)_sampled.Seconds..])
        {
            _sampled.Add(sample.Position, 1);
        }

        var share = Horizon / (_sampled.Seconds + Horizon);
        _field.Update(model, _target);
        _ergodic.Aim(_target, _sampled.Coefficients, 1 - share);
        _ergodic.Weight = (float)(1 / (share * share));
        _dynamics.MoveStart(position);
        _solver.ShiftOneStep();
        if (TensorPrimitives.IndexOfMax(_paths.Costs) is var worst && worst != _best)
        {
            Redraw(worst);
        }

        for (var iteration = 0; iteration < Iterations; iteration++)
        {
            _solver.Evaluate();
            _solver.Move(Rate * (1.05f - ((float)iteration / Iterations)));
        }

        _solver.Evaluate();
        _best = TensorPrimitives.IndexOfMin(_paths.Costs);
    }

    public Vector3 Aim(Vector3 position, float sinceReplan, GaussianProcess model)
    {
        var ahead = sinceReplan + LookAheadSeconds;
        return position
            + (Lead * (Vector3.Lerp(_paths.Point(_best, (int)ahead), _paths.Point(_best, (int)ahead + 1), ahead % 1) - position));
    }

    /// <summary>A random walk that turns gently.</summary>
    private void Redraw(int particle)
    {
        var heading = MathF.Tau * _random.NextSingle();
        for (var t = 0; t < Horizon; t++, heading += 0.5f * _random.NextGaussian())
        {
            (_dynamics.Controls[particle, 1][t], _dynamics.Controls[particle, 0][t]) = MathF.SinCos(heading);
        }

        _solver.Restart(particle);
    }
}
