namespace Ergofly.Mapping;

/// <summary>Values that are trained by Adam (Kingma and Ba 2015), with their gradient.</summary>
internal sealed class Parameters(double[] values, double rate)
{
    private const double Momentum = 0.9, Memory = 0.999, Tiny = 1e-8;

    private readonly double[] _first = new double[values.Length], _second = new double[values.Length];
    private int _steps;

    public double[] Values => values;

    public double[] Gradient { get; } = new double[values.Length];

    /// <summary>What must stay positive is trained through this.</summary>
    public static double Softplus(double raw) => raw > 30 ? raw : Math.Log(1 + Math.Exp(raw));

    public static double SoftplusSlope(double raw) => 1 / (1 + Math.Exp(-raw));

    public static double RawFor(double positive) => Math.Log(Math.Exp(positive) - 1);

    public void Step()
    {
        _steps++;
        var (firstFilled, secondFilled) = (1 - Math.Pow(Momentum, _steps), 1 - Math.Pow(Memory, _steps));
        for (var i = 0; i < values.Length; i++)
        {
            _first[i] += (1 - Momentum) * (Gradient[i] - _first[i]);
            _second[i] += (1 - Memory) * ((Gradient[i] * Gradient[i]) - _second[i]);
            values[i] -= rate * _first[i] / firstFilled / (Math.Sqrt(_second[i] / secondFilled) + Tiny);
        }
    }
}
