namespace Ergofly.Flight;

/// <summary>All that is needed to take a search up again.</summary>
public sealed class SearchProgress(double[] coefficients)
{
    public double SearchSeconds { get; set; }

    /// <summary>Less than the time searched, where old visits are forgotten.</summary>
    public double RememberedSeconds { get; set; }

    public double[] Coefficients { get; } = coefficients;
}
