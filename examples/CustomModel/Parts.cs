using Ergofly.Planning;

namespace CustomModel;

/// <summary>The control is its velocity through the water, which flows along x.</summary>
internal sealed class BoatInCurrent(float speed, float current) : IMotionModel
{
    public IReadOnlyList<string> ExtraStates => [];

    public int ControlCount => 2;

    public bool ControlsFormAVector => true;

    public void Begin(Span<float> extraStates) => extraStates.Clear();

    public void Advance(ReadOnlySpan<float> state, ReadOnlySpan<float> control, float seconds, Span<float> after) =>
        (new Vector2(state) + (((new Vector2(control) * speed) + new Vector2(current, 0)) * seconds)).CopyTo(after);

    public void Adjoint(
        ReadOnlySpan<float> state, ReadOnlySpan<float> control, float seconds, ReadOnlySpan<float> byAfter, Span<float> byState,
        Span<float> byControl)
    {
        byAfter.CopyTo(byState);
        (new Vector2(byAfter) * speed * seconds).CopyTo(byControl);
    }
}

/// <summary>The squared distance north of a line, at every point.</summary>
internal sealed class AvoidNorthShore(float shore) : IPathCost
{
    public void AddTo(PathSet paths)
    {
        for (var i = 0; i < paths.Count; i++)
        {
            for (var t = 0; t < paths.Points; t++)
            {
                var beyond = MathF.Max(paths.Positions[i, 1][t] - shore, 0);
                paths.Costs[i] += 0.1f * beyond * beyond;
                paths.Gradient[i, 1][t] += 0.2f * beyond;
            }
        }
    }
}

/// <summary>k = 1 / (1 + |x - x'|^2 / h), whose repulsion reaches further than an RBF's.</summary>
internal sealed class CauchyKernel(float bandwidth) : ISteinKernel
{
    public void Direction(ParticleSet particles, ParticleSet gradient, float temperature, ParticleSet direction)
    {
        direction.Clear();
        var entries = Enumerable.Range(0, particles.Channels * particles.Steps).Select(e => Math.DivRem(e, particles.Steps)).ToList();
        for (var pair = 0; pair < particles.Count * particles.Count; pair++)
        {
            var (i, j) = Math.DivRem(pair, particles.Count);
            float Gap(int channel, int t) => particles[i, channel][t] - particles[j, channel][t];
            var k = 1 / (1 + (entries.Sum(at => MathF.Pow(Gap(at.Quotient, at.Remainder), 2)) / bandwidth));
            foreach (var (channel, t) in entries)
            {
                direction[i, channel][t] += (
                    (-k * temperature * gradient[j, channel][t]) + (2 * k * k * Gap(channel, t) / bandwidth)) / particles.Count;
            }
        }
    }
}
