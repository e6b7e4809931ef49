using System.Numerics.Tensors;
using Ergofly.Planning;

namespace Ergofly.Mapping;

/// <summary>Learns a map during a flight, and turns its entropy into a target that changes smoothly. It does not allocate.</summary>
public sealed class OnlineMap
{
    /// <summary>With fewer samples, the given target is flown.</summary>
    private const int FirstSamples = 15, FirstSteps = 50;

    private const double RefreshSeconds = 0.5, BlendSeconds = 1.5;

    private readonly double[] _wanted, _target;
    private int _stepsOwed = FirstSteps;
    private double _lastStep, _nextRefresh;
    private bool _isStale;

    /// <param name="prior">Is flown at first, and afterwards weighs the entropy.</param>
    public OnlineMap(Target prior, MapKernel kernel, int capacity, int seed)
    {
        (Model, Field) = (new GaussianProcess(prior.Basis.Workspace, kernel, capacity, seed), new EntropyField(prior.Basis));
        (_wanted, _target) = (prior.Coefficients.ToArray(), prior.Coefficients.ToArray());
        Field.WeighBy(prior);
    }

    public GaussianProcess Model { get; }

    public EntropyField Field { get; }

    /// <summary>Counts how often <see cref="Field"/> has been brought up to date.</summary>
    public int Refreshes { get; private set; }

    public ReadOnlySpan<double> Target => _target;

    public void WeighBy(Target prior)
    {
        Field.WeighBy(prior);
        _isStale = true;
    }

    public void Add(Sample sample)
    {
        Model.Add(sample);
        (_stepsOwed, _isStale) = (Math.Min(_stepsOwed + 1, FirstSteps), true);
    }

    /// <returns>Whether <see cref="Target"/> has changed.</returns>
    public bool Step(double now)
    {
        var seconds = now - _lastStep;
        _lastStep = now;
        if (Model.Samples.Length < FirstSamples)
        {
            return false;
        }

        if (_isStale && now >= _nextRefresh)
        {
            // The first samples lie along one short stretch, and say little of the range to come. So the scale is never frozen.
            Model.Standardise();

            // A machine that cannot keep up trains less, rather than falling ever further behind.
            for (var step = Refreshes == 0 ? _stepsOwed : Math.Min(_stepsOwed, 3); step > 0; step--)
            {
                Model.Train();
            }

            Field.Update(Model, _wanted);
            (_stepsOwed, _isStale, _nextRefresh) = (0, false, now + RefreshSeconds);
            Refreshes++;
        }

        if (TensorPrimitives.Distance<double>(_target, _wanted) < 1e-4)
        {
            return false;
        }

        TensorPrimitives.Lerp(_target, _wanted, 1 - Math.Exp(-seconds / BlendSeconds), _target);
        return true;
    }
}
