namespace Ergofly.Mapping;

/// <summary>The usual measures of a regression against the truth. Lower is better in each.</summary>
/// <param name="Smse">The mean squared error over the truth's variance.</param>
/// <param name="Msll">NLPD, less that of a Gaussian with the samples' mean and variance.</param>
/// <param name="Nlpd">The mean negative log predictive density.</param>
public readonly record struct MapScore(double Smse, double Msll, double Nlpd, double Rmse, double Mae)
{
    public static MapScore Of(double[] truth, double[] means, double[] deviations, double[] sampled)
    {
        static double Variance(double[] values) =>
            values.Average() is var mean ? values.Average(value => (value - mean) * (value - mean)) : 0;
        static double Surprise(double error, double variance) => (Math.Log(Math.Tau * variance) + (error * error / variance)) / 2;
        var errors = truth.Zip(means, (real, guess) => real - guess).ToArray();
        var (squared, nlpd) = (errors.Average(error => error * error),
            errors.Zip(deviations, (error, deviation) => Surprise(error, deviation * deviation)).Average());
        var (center, spread) = (sampled.Average(), Variance(sampled));
        return new MapScore(squared / Variance(truth), nlpd - truth.Average(real => Surprise(real - center, spread)), nlpd,
            Math.Sqrt(squared), errors.Average(Math.Abs));
    }
}
