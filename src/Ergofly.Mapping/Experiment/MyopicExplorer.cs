using System.Numerics.Tensors;
using Ergofly.Planning;

namespace Ergofly.Mapping;

/// <summary>
/// The baseline: of 1,000 random places, drives to the one with the most entropy less distance, both scaled to run from 0 to 1.
/// </summary>
internal sealed class MyopicExplorer(Workspace task, Random random) : IExplorer
{
    private const int Candidates = 1000;
    private const float ArrivedMetres = 0.1f;

    private Vector3? _goal;

    public void Replan(Vector3 position, GaussianProcess model)
    {
    }

    public Vector3 Aim(Vector3 position, float sinceReplan, GaussianProcess model)
    {
        if (_goal is { } goal && Vector3.Distance(goal, position) > ArrivedMetres)
        {
            return goal;
        }

        var places = Enumerable.Range(0, Candidates).Select(_ => random.NextPoint(task)).ToArray();
        var deviations = new double[Candidates];
        model.Predict(places, new double[Candidates], deviations);
        var (entropy, distance) = (Scaled(Array.ConvertAll(deviations, Math.Log)),
            Scaled(Array.ConvertAll(places, place => (double)Vector3.Distance(place, position))));
        TensorPrimitives.Subtract(entropy, distance, entropy);
        return (_goal = places[TensorPrimitives.IndexOfMax(entropy)]).Value;
    }

    private static double[] Scaled(double[] values)
    {
        var (least, most) = (values.Min(), values.Max());
        return Array.ConvertAll(values, value => most > least ? (value - least) / (most - least) : 0);
    }
}
