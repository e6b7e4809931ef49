using Ergofly.Planning;

namespace Ergofly.Mapping.Tests;

public class RegressionTests
{
    private readonly Random _random = new(1);

    [Theory]
    [InlineData(MapKernel.Attentive, 2, 110)]
    [InlineData(MapKernel.Attentive, 3, 23)]
    [InlineData(MapKernel.Rbf, 2, 203)]
    public void GradientsMatchFiniteDifferences(MapKernel kernel, int dims, int count)
    {
        const double Step = 1e-5;
        var model = Trained(kernel, dims, count, count);
        var exact = model.Groups.Select(group => group.Gradient.ToArray()).ToList();
        double LossWith(double[] values, int index, double change)
        {
            values[index] += change;
            model.Fit();
            values[index] -= change;
            return model.Loss;
        }

        Assert.All(model.Groups.Zip(exact), pair => Assert.All(pair.Second.Index(), slope =>
            Assert.Equal((LossWith(pair.First.Values, slope.Index, Step) - LossWith(pair.First.Values, slope.Index, -Step)) / (2 * Step),
                slope.Item, 1e-6)));
        Assert.All(exact, gradient => Assert.Contains(gradient, slope => Math.Abs(slope) > 0.01));
    }

    [Theory]
    [InlineData(MapKernel.Attentive, 2, 101, 101)]
    [InlineData(MapKernel.Attentive, 3, 90, 37)]
    [InlineData(MapKernel.Rbf, 2, 5, 50)]
    public void PredictionsMatchAPlainDenseComputation(MapKernel kernel, int dims, int count, int capacity)
    {
        var model = Trained(kernel, dims, count, capacity);
        var points = Enumerable.Range(0, 200).Select(_ => _random.NextPoint(Box(dims))).ToArray();
        double[] means = new double[points.Length], deviations = new double[points.Length];
        model.Predict(points, means, deviations);
        Assert.All([0, 95, 96, 199], i =>
        {
            var (mean, deviation) = new DenseReference(model, kernel, dims).Predict(points[i]);
            Assert.Equal(mean, means[i], 1e-9);
            Assert.Equal(deviation, deviations[i], 1e-9);
        });
    }

    [Theory]
    [InlineData(MapKernel.Attentive)]
    [InlineData(MapKernel.Rbf)]
    public void RepeatedLocationsWithNoNoiseStillFactor(MapKernel kernel)
    {
        var model = new GaussianProcess(Box(2), kernel, 120, 1);
        Enumerable.Range(0, 120).ToList().ForEach(i => model.Add(new Sample(new Vector3(i % 2, 0, 0), i % 2)));
        (model.Groups[0].Values[0], model.Groups[0].Values[1]) = (1e12, -100);
        model.Train();
        double[] means = [0], deviations = [0];
        model.Predict([Vector3.UnitX], means, deviations);
        Assert.Equal(1, means[0], 1e-3);
        Assert.True(double.IsFinite(deviations[0] + model.Loss));
        Assert.Throws<ArgumentException>(() => model.Add(new Sample(default, double.NaN)));
    }

    [Fact]
    public void AFullModelKeepsItsSamplesSpreadOutAndAllocatesNothing()
    {
        var model = Trained(MapKernel.Attentive, 2, 60, 60);
        var (field, target) = (new EntropyField(new Basis(Box(2), 6)), new double[36]);
        var before = 0L;
        for (var i = 0; i < 100; i++)
        {
            before = i == 50 ? GC.GetAllocatedBytesForCurrentThread() : before;
            model.Add(new Sample(new Vector3(0.001f * _random.NextSingle()), 0));
            model.Train();
            field.Update(model, target);
        }

        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
        Assert.InRange(model.Samples.ToArray().Count(sample => sample.Position.Length() < 0.01), 1, 2);
    }

    [Fact]
    public void TheTargetLiesWhereThereAreNoSamples()
    {
        var (model, basis) = (new GaussianProcess(Box(2), MapKernel.Rbf, 80, 1), new Basis(Box(2), 6));
        Enumerable.Range(0, 80).ToList()
            .ForEach(_ => model.Add(new Sample(new Vector3(-_random.NextSingle(), (2 * _random.NextSingle()) - 1, 0), 0)));
        var target = new double[basis.Count];
        new EntropyField(basis).Update(model, target);
        Assert.Equal(1, target[0], 1e-12);
        Assert.True(basis.Evaluate(target, new(0.7f, 0, 0)) > 10 * Math.Abs(basis.Evaluate(target, new(-0.5f, 0, 0))));
    }

    [Fact]
    public void TheScoresAreTheUsualOnes()
    {
        var score = MapScore.Of(truth: [0, 4], means: [1, 1], deviations: [1, 1], sampled: [0, 4]);
        Assert.Equal((1.25, Math.Sqrt(5), 2), (score.Smse, score.Rmse, score.Mae));
        Assert.Equal(3.418939, score.Nlpd, 1e-6);
        Assert.Equal(2 - Math.Log(2), score.Msll, 1e-9);
    }

    private static Workspace Box(int dims) => new(dims, new(-1, -1, dims == 3 ? -1 : 0), Vector3.One);

    private GaussianProcess Trained(MapKernel kernel, int dims, int count, int capacity)
    {
        var model = new GaussianProcess(Box(dims), kernel, capacity, 1);
        for (var i = 0; i < count; i++)
        {
            var at = _random.NextPoint(Box(dims));
            model.Add(new Sample(at, Math.Sin(8 * at.X * Math.Max(at.X, 0)) + at.Y));
            model.Train();
        }

        return model;
    }
}
