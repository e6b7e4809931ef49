using CsCheck;

namespace Ergofly.Planning.Tests;

public class SteinTests
{
    [Fact]
    public void TheRunningMedianIsExactHoweverTheValuesJump() => Gen.Select(Gen.Int[1, 300], Gen.Int[0, 9999]).ForAll(100, sample =>
    {
        var (median, random) = (new RunningMedian(sample.Item1), new Random(sample.Item2));
        foreach (var scale in new[] { 1, 1.01f, 1e-6f, 0, 500, 500 })
        {
            var values = Enumerable.Range(0, sample.Item1).Select(_ => scale * random.Next(20)).ToArray();
            values.CopyTo(median.Values.Span);
            Array.Sort(values);
            Assert.Equal((values[(values.Length - 1) / 2] + values[values.Length / 2]) / 2, median.Find(VectorWidth.Native));
        }
    });

    [Fact]
    public void TheMarkovDirectionMatchesItsDefinition()
    {
        const double H = 0.8, Step = 1e-5;
        var paths = Samples.Walks(Samples.Room(2), 5, 18, seed: 3);
        Samples.Randomize(paths.Gradient, 4, 0.01f);
        var direction = paths.Positions.CreateSibling();
        new MarkovKernel(paths.Positions, Bandwidth.Fixed((float)H)).Direction(paths.Positions, paths.Gradient, 2, direction);

        static double Kernel(double[] a, double[] b)
        {
            var d = a.Zip(b, (x, y) => (x - y) * (x - y)).Chunk(2).Select(axes => axes.Sum()).ToArray();
            return d.Select(one => Math.Exp(-one / H)).Concat(d.Zip(d.Skip(1), (one, next) => Math.Exp(-(one + next) / (2 * H)))).Average();
        }

        static double[] Nudged(double[] values, int index, double by) => [.. values.Select((value, e) => e == index ? value + by : value)];
        var (x, slopes) = (Samples.Flat(paths.Positions).Chunk(36).ToArray(), Samples.Flat(paths.Gradient).Chunk(36).ToArray());
        var expected = x.SelectMany(own => Enumerable.Range(0, 36).Select(e => Enumerable.Range(0, 5).Average(j =>
            (Kernel(x[j], own) * -2 * slopes[j][e])
                + ((Kernel(Nudged(x[j], e, Step), own) - Kernel(Nudged(x[j], e, -Step), own)) / (2 * Step)))));
        Samples.AssertClose([.. expected], Samples.Flat(direction), 1e-4);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(6)]
    public void ALoneOrCoincidingParticleFollowsItsGradient(int count)
    {
        var particles = new ParticleSet(count, 2, 5);
        var (gradient, direction) = (particles.CreateSibling(), particles.CreateSibling());
        Enumerable.Range(0, count).ToList().ForEach(i => gradient[i, 0].Fill(1));
        new RbfKernel(particles).Direction(particles, gradient, 3, direction);
        Assert.Equal(-3, direction[0, 0][2], 1e-4);
    }

    [Fact]
    public void ElementaryFunctionsKeepTheirStatedBounds() => Gen.Float[-30, 30].ForAll(5000, x =>
    {
        LaneMath.SinCosPi(Lanes128.All(x), out var sin, out var cos);
        Assert.Equal(double.SinPi(x), LaneMath.Largest(sin), 3e-7);
        Assert.Equal(double.CosPi(x), LaneMath.Largest(cos), 3e-7);
        Assert.Equal(Math.Exp(-Math.Abs(x)), LaneMath.Largest(LaneMath.ExpOfNegative(Lanes128.All(-Math.Abs(x)))), 2e-7);
    });

    [Fact]
    public void SetsOfAnotherShapeAreRefusedBeforeAnyPointerIsUsed()
    {
        var (small, large) = (Samples.Walks(Samples.Room(2), 2, 5, 1), Samples.Walks(Samples.Room(2), 2, 50, 1));
        Assert.Throws<ArgumentException>(() => large.Evaluate(new ErgodicCost(new Target(new Basis(small.Workspace, 4)), small)));
        Assert.Throws<ArgumentException>(
            () => new RbfKernel(small.Positions).Direction(large.Positions, large.Gradient, 1, large.Gradient));
    }
}
