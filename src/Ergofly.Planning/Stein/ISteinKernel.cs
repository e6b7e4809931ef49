namespace Ergofly.Planning;

/// <summary>Says how alike particles are, and so how they share gradients and push each other apart.</summary>
public interface ISteinKernel
{
    /// <summary>Writes phi_i = 1/N sum_j [k(x_j, x_i) score_j + d k(x_j, x_i) / d x_j], where score = -temperature * gradient.</summary>
    void Direction(ParticleSet particles, ParticleSet gradient, float temperature, ParticleSet direction);
}
