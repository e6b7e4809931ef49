namespace Ergofly.Planning;

/// <summary>Random draws that planners and simulations share.</summary>
internal static class Sampling
{
    /// <summary>A standard normal sample, by the Box-Muller transform.</summary>
    public static float NextGaussian(this Random random) =>
        MathF.Sqrt(-2 * MathF.Log(1 - random.NextSingle())) * float.CosPi(2 * random.NextSingle());

    public static Vector3 NextGaussian3(this Random random) => new(random.NextGaussian(), random.NextGaussian(), random.NextGaussian());

    public static Vector3 NextPoint(this Random random, Workspace workspace) =>
        workspace.Min + (workspace.Size * new Vector3(random.NextSingle(), random.NextSingle(), random.NextSingle()));
}
