using System.CommandLine;
using System.Text.Json;
using Ergofly.Mapping;
using Ergofly.Recording;

namespace Ergofly.Cli;

internal static class ExploreCommand
{
    private static readonly (string Name, Func<MapScore, double> Of)[] Measures =
        [("SMSE", score => score.Smse), ("MSLL", score => score.Msll), ("NLPD", score => score.Nlpd), ("RMSE", score => score.Rmse),
            ("MAE", score => score.Mae)];

    public static Command Create()
    {
        var terrain = new Argument<string>("TERRAIN") { Description = "A grid of heights: a .npy, CSV, PNG or JPEG file." };
        var seeds = NumberOption.Whole("--seeds", "Runs of each planner.", 1, 1, 1000);
        var seed = NumberOption.Whole("--seed", "The first run's seed.", 1, 0, 1_000_000_000);
        var samples =
            NumberOption.Whole(
                "--samples", "In each run, with the first 50.", 700, SonarExperiment.FirstSamples, SensorConfig.HighestMostSamples);
        var noise = NumberOption.Real("--noise", "The sonar's standard deviation.", 1, 0, 1e9);
        var planner = new Option<string>("--planner") { Description = "Runs only one of them." }.AcceptOnlyFromAmong("stein", "myopic");
        var kernel = new Option<string>("--kernel") { Description = "The model's kernel. Default: attentive." }.AcceptOnlyFromAmong(
            "attentive", "rbf");
        var folder = ConfigCommand.OutOption(required: true);
        var command =
            new Command("explore", "The paper's mapping experiment: Stein ergodic planning against the myopic baseline, on a terrain.")
        {
            terrain, folder, seeds, seed, samples, noise, planner, kernel,
        };
        command.SetAction(parsed =>
        {
            var (path, half) = (parsed.GetRequiredValue(terrain), new Vector2(SonarExperiment.TerrainHalfSide));
            var experiment = new SonarExperiment(
                TerrainFile.Read(new InputFile(path, ConfigCommand.Warner(parsed)), -half, half),
                parsed.GetValue(kernel) == "rbf" ? MapKernel.Rbf : MapKernel.Attentive,
                parsed.GetValue(samples), parsed.GetValue(noise));
            var target = Directory.CreateDirectory(parsed.GetRequiredValue(folder)).FullName;
            var runs = Enum.GetValues<Explorer>().Where(kind => parsed.GetValue(planner) is not { } only || only == NameOf(kind))
                .SelectMany(kind => Enumerable.Range(parsed.GetValue(seed), parsed.GetValue(seeds)).Select(each => (kind, each)))
                .ToList();
            var results = RunAll(experiment, runs);
            Save(target, Path.GetFileName(path), results);
            parsed.InvocationConfiguration.Output.Write(Table(results));
        });
        return command;
    }

    private static string NameOf(Explorer kind) => kind == Explorer.Stein ? "stein" : "myopic";

    private static ILookup<Explorer, Run> RunAll(SonarExperiment experiment, List<(Explorer Kind, int Seed)> runs) =>
        ProgressBar.Show("Exploring", progress =>
    {
        var (done, total) = (0, (double)runs.Count * (experiment.Samples - SonarExperiment.FirstSamples));
        var results = new Run[runs.Count];
        Parallel.For(0, runs.Count, new ParallelOptions { MaxDegreeOfParallelism = Math.Min(Environment.ProcessorCount, 8) }, i =>
            results[i] = new Run(runs[i].Kind, runs[i].Seed,
                experiment.Run(runs[i].Kind, runs[i].Seed, () => progress?.Invoke(Interlocked.Increment(ref done) / total))));
        return results.ToLookup(run => run.Kind);
    });

    /// <summary>The mean over the seeds, and their standard deviation, which one seed does not have.</summary>
    private static (double Mean, double Spread) Average(IEnumerable<Run> runs, Func<MapScore, double> measure)
    {
        var values = runs.Select(run => measure(run.Result.Score)).ToList();
        var mean = values.Average();
        return (mean, Math.Sqrt(values.Sum(value => (value - mean) * (value - mean)) / (values.Count - 1)));
    }

    private static string Table(ILookup<Explorer, Run> results)
    {
        static string Cell((double Mean, double Spread) value) =>
            $"{value.Mean:G4}" + (double.IsNaN(value.Spread) ? "" : $" ± {value.Spread:G2}");
        static string Line(string first, IEnumerable<string> cells) =>
            $"{first,-8}{string.Concat(cells.Select(cell => cell.PadLeft(19)))}\n";
        return Line("", Measures.Select(measure => measure.Name))
            + string.Concat(results.Select(runs => Line(NameOf(runs.Key), Measures.Select(measure => Cell(Average(runs, measure.Of))))));
    }

    private static void Save(string folder, string name, ILookup<Explorer, Run> results)
    {
        void Write(string file, string text) => File.WriteAllText(Path.Combine(folder, file), text);
        var all = results.SelectMany(runs => runs).ToList();
        Write("scores.csv", "planner,seed,smse,msll,nlpd,rmse,mae\n"
            + string.Concat(all.Select(
                run => $"{NameOf(run.Kind)},{run.Seed},{string.Join(',', Measures.Select(measure => measure.Of(run.Result.Score)))}\n")));
        Write("samples.csv", "planner,seed,x,y,value\n"
            + string.Concat(
                all.SelectMany(run => run.Result.Samples.Select(
                    sample => $"{NameOf(run.Kind)},{run.Seed},{sample.Position.X},{sample.Position.Y},{sample.Value:G7}\n"))));
        Write("summary.json", JsonText.Of(json => results.ToList().ForEach(runs => WriteAverages(json, runs))));
        var firsts = results.Select(runs => runs.First()).ToList();
        var (heights, doubts) =
            ((all[0].Result.Truth.Min(), all[0].Result.Truth.Max()), (0.0, firsts.Max(run => run.Result.Deviations.Max())));
        Write("explore.svg",
            FieldPicture.ToSvg($"{name}, seed {all[0].Seed}", SonarExperiment.Task, [.. firsts.Select(run => new FieldPanel[]
        {
            new("Truth", run.Result.Truth, heights, []),
            new($"{run.Kind}: estimate, RMSE {run.Result.Score.Rmse:G4}", run.Result.Means, heights, []),
            new($"{run.Kind}: uncertainty", run.Result.Deviations, doubts, []),
            new($"{run.Kind}: {run.Result.Samples.Length} samples", run.Result.Truth, heights,
                [.. run.Result.Samples.Select(sample => sample.Position)]),
        })]));
    }

    private static void WriteAverages(Utf8JsonWriter json, IGrouping<Explorer, Run> runs)
    {
        json.WriteStartObject(NameOf(runs.Key));
        foreach (var (name, measure) in Measures)
        {
            json.WriteMeasure(name.ToLowerInvariant(), Average(runs, measure).Mean);
            json.WriteMeasure($"{name.ToLowerInvariant()}_spread", Average(runs, measure).Spread);
        }

        json.WriteEndObject();
    }

    private sealed record Run(Explorer Kind, int Seed, SonarResult Result);
}
