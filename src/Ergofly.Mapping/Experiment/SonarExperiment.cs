using Ergofly.Planning;

namespace Ergofly.Mapping;

public enum Explorer
{
    Stein,
    Myopic,
}

/// <summary>
/// How a run of the experiment ended. The grids are <see cref="SonarExperiment.GridSide"/> square, with x fastest and y rising.
/// </summary>
public sealed record SonarResult(MapScore Score, Sample[] Samples, double[] Truth, double[] Means, double[] Deviations);

/// <summary>
/// The paper's mapping experiment: a Dubins car with a sonar takes one sample a second of a terrain that it does not know.
/// </summary>
/// <param name="Samples">In all, the first ones included.</param>
/// <param name="Noise">The sonar's standard deviation.</param>
public sealed record SonarExperiment(Terrain Terrain, MapKernel Kernel, int Samples, double Noise)
{
    public const int FirstSamples = 50, GridSide = 50;

    /// <summary>Half the side of the terrain, which reaches a metre past the task.</summary>
    public const float TerrainHalfSide = 11;

    private const int FirstSteps = 50, ControlsPerSample = 10;
    private const float Speed = 1;

    public static Workspace Task { get; } = Workspace.Flat(new(-10), new(10), 0);

    /// <summary>Both explorers get the same first samples and the same untrained model from a seed.</summary>
    /// <param name="progress">Called after each sample that the car takes.</param>
    public SonarResult Run(Explorer kind, int seed, Action? progress = null)
    {
        var random = new Random(seed);
        var model = new GaussianProcess(Task, Kernel, Samples, random.Next());
        void Measure(Vector3 at) => model.Add(new Sample(at, Terrain.At(at) + (Noise * random.NextGaussian())));
        for (var i = 0; i < FirstSamples; i++)
        {
            Measure(random.NextPoint(Task));
        }

        model.Standardise();
        for (var step = 0; step <= FirstSteps; step++)
        {
            model.Train();
        }

        var position = model.Samples[^1].Position;
        IExplorer explorer = kind == Explorer.Stein
            ? new SteinExplorer(Task, Speed, new Random(random.Next()))
            : new MyopicExplorer(Task, new Random(random.Next()));
        for (var heading = MathF.PI / 2; model.Samples.Length < Samples; progress?.Invoke())
        {
            explorer.Replan(position, model);
            for (var step = 0; step < ControlsPerSample; step++)
            {
                (position, heading) = Drive(position, heading, explorer.Aim(position, (float)step / ControlsPerSample, model));
            }

            Measure(position);
            model.Train();
        }

        return Score(model);
    }

    /// <summary>The controller of the published experiment: it turns by twice the aim's bearing, and slows as the aim comes near.</summary>
    private static (Vector3 Position, float Heading) Drive(Vector3 position, float heading, Vector3 aim)
    {
        var (forward, left) =
            (new Vector3(MathF.Cos(heading), MathF.Sin(heading), 0), new Vector3(-MathF.Sin(heading), MathF.Cos(heading), 0));
        var (ahead, aside) = (Vector3.Dot(aim - position, forward), Vector3.Dot(aim - position, left));
        return (position + (forward * (Speed * MathF.Tanh(ahead) / ControlsPerSample)),
            heading + (2 * MathF.Atan2(aside, ahead) / ControlsPerSample));
    }

    private SonarResult Score(GaussianProcess model)
    {
        var grid = Enumerable.Range(0, GridSide * GridSide)
            .Select(i => Task.Min + (Task.Size * new Vector3(i % GridSide, i / GridSide, 0) / (GridSide - 1))).ToArray();
        double[] truth = Array.ConvertAll(grid, point => (double)Terrain.At(point)), means = new double[grid.Length],
            deviations = new double[grid.Length];
        model.Predict(grid, means, deviations);
        var samples = model.Samples.ToArray();
        return new SonarResult(
            MapScore.Of(truth, means, deviations, Array.ConvertAll(samples, sample => sample.Value)), samples, truth, means, deviations);
    }
}
