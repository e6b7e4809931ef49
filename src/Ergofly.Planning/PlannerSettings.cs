namespace Ergofly.Planning;

public enum KernelKind
{
    Rbf,
    Markov,
    Independent,
}

public enum Strategy
{
    /// <summary>Plans the whole mission coarsely, and refines its start at every tick.</summary>
    Mission,

    /// <summary>The paper's model-predictive control, which sees only its horizon.</summary>
    Mpc,

    /// <summary>The classic controller, for comparison.</summary>
    Smc,

    /// <summary>A sweep in lanes, for comparison.</summary>
    Lawnmower,
}

/// <summary>The size and tuning of a search.</summary>
public sealed record PlannerSettings
{
    public Strategy Strategy { get; init; }

    /// <summary>Coarse plans of the whole mission kept alive.</summary>
    public int MissionParticles { get; init; } = 4;

    /// <summary>
    /// The share of the mission by which all of the target should have been visited once. 1 cares only for the final metric.
    /// </summary>
    public float FirstPass { get; init; } = 0.2f;

    /// <summary>Candidate paths kept alive.</summary>
    public int Particles { get; init; } = 20;

    /// <summary>Points on each path, its start included.</summary>
    public int Horizon { get; init; } = 24;

    public float StepSeconds { get; init; } = 0.1f;

    public KernelKind Kernel { get; init; } = KernelKind.Rbf;

    /// <summary>A fixed kernel bandwidth, or null for the median rule.</summary>
    public float? Bandwidth { get; init; }

    /// <summary>Higher favours low cost over spread between the paths.</summary>
    public float Temperature { get; init; } = 1000;

    /// <summary>Multiplies the solver's step size.</summary>
    public float StepScale { get; init; } = 1;

    /// <summary>Multiplies the penalties for obstacles and walls.</summary>
    public float ObstacleWeight { get; init; } = 1;

    public VectorWidth Width { get; init; }

    /// <param name="medianFactor">Scales the median rule, where that is used.</param>
    internal ISteinKernel CreateKernel(ParticleSet particles, float medianFactor)
    {
        var bandwidth = Bandwidth is { } value ? Planning.Bandwidth.Fixed(value) : Planning.Bandwidth.Median(medianFactor);
        return Kernel switch
        {
            KernelKind.Rbf => new RbfKernel(particles, bandwidth),
            KernelKind.Markov => new MarkovKernel(particles, bandwidth),
            _ => new IndependentKernel(),
        };
    }
}

/// <summary>What a vehicle can do, and the room that it must keep.</summary>
/// <param name="Clearance">From its centre to any obstacle's surface, in metres.</param>
/// <param name="Bounds">Where its centre must stay: the workspace, less any margin.</param>
public readonly record struct Vehicle(MotionLimits Limits, float Clearance, Workspace Bounds);
