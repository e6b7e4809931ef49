using System.CommandLine;
using System.Diagnostics;
using Ergofly.Planning;
using Ergofly.Recording;

namespace Ergofly.Cli;

/// <summary>
/// The iteration of the C speed baseline, with the same start and constants, through the solver, costs and kernel that fly.
/// </summary>
internal static class BenchCommand
{
    public static Command Create()
    {
        Option<int> particles = NumberOption.Whole("--particles", "Paths.", 20, 1, 1000),
            horizon = NumberOption.Whole("--horizon", "Points on each.", 20, 2, 2000);
        Option<int> modes = NumberOption.Whole("--modes", "Modes per axis.", 10, 2, Basis.MaxModes),
            dims = NumberOption.Whole("--dims", "Axes.", 2, 1, 3);
        var steps = NumberOption.Whole("--steps", "Iterations to time.", 2000, 1, 1_000_000);
        var width = new Option<string>("--width") { Description = "Vector bits. Default: the widest in this build." }.AcceptOnlyFromAmong(
            "128", "256", "512");
        var json = new Option<bool>("--json") { Description = "Prints JSON." };
        var command = new Command("bench", "Times one SVGD iteration on one core.") { particles, horizon, modes, dims, steps, width, json };
        command.SetAction(parsed =>
        {
            var bits = parsed.GetValue(width) is { } text ? (VectorWidth)int.Parse(text) : Simd.NativeWidth;
            var paths = new PathSet(new Workspace(parsed.GetValue(dims), Vector3.Zero, Vector3.One), parsed.GetValue(particles),
                parsed.GetValue(horizon), 1, bits);
            var (median, metric) = Measure(paths, parsed.GetValue(modes), parsed.GetValue(steps));
            parsed.InvocationConfiguration.Output.Write(parsed.GetValue(json)
                ? JsonText.Of(
                    result =>
                    {
                        result.WriteMeasure("median_us", median);
                        result.WriteMeasure("mean_metric", metric);
                        result.WriteString("isa", Simd.InstructionSet);
                        result.WriteNumber("vector_bits", (int)bits);
                    },
                    indented: false)
                : $"{median:F2} us an iteration (median) with {(int)bits}-bit vectors on {Simd.InstructionSet}; mean metric {metric:G4}\n");
        });
        return command;
    }

    private static (double MedianMicroseconds, double MeanMetric) Measure(PathSet paths, int modes, int steps)
    {
        Scatter(paths);
        var ergodic = new ErgodicCost(new Target(new Basis(paths.Workspace, modes)), paths);
        IPathCost[] costs = [ergodic, new SmoothnessCost(0.15f), new BoundsCost(paths.Workspace, 0.1f)];
        var solver = new SteinSolver(paths, null, costs, new RbfKernel(paths.Positions), new SteinSettings());
        var times = new double[steps];
        for (var step = 0; step < steps; step++)
        {
            var started = Stopwatch.GetTimestamp();
            solver.Evaluate();
            solver.Move(0.01f);
            times[step] = (Stopwatch.GetTimestamp() - started) * 1e6 / Stopwatch.Frequency;
        }

        Array.Sort(times);
        return (times[steps / 2], ergodic.Metrics.ToArray().Average());
    }

    /// <summary>A noisy diagonal, drawn with the generator of C's drand48 so that both programs start from the same paths.</summary>
    private static void Scatter(PathSet paths)
    {
        const long Modulus = 1L << 48;
        var state = 0L;
        for (var row = 0; row < paths.Count * paths.Workspace.Dims; row++)
        {
            var values = paths.Positions[row / paths.Workspace.Dims, row % paths.Workspace.Dims];
            for (var t = 0; t < values.Length; t++)
            {
                state = ((state * 0x5DEECE66D) + 0xB) & (Modulus - 1);
                values[t] = (float)(0.1 + (0.8 * t / (values.Length - 1)) + (0.35 * (((double)state / Modulus) - 0.5)));
            }
        }
    }
}
