using Ergofly.Flight;
using Ergofly.Planning;
using Ergofly.Recording;

namespace Ergofly.Daemon;

/// <summary>Puts a config and the files that it names into a record, and takes them out again on any machine.</summary>
public static class RecordedConfig
{
    /// <summary>A larger file is only named, and a replay needs it where it was.</summary>
    private const int LargestFile = 8 * InputFile.Megabyte;

    public static string ProgramVersion => typeof(RecordedConfig).Assembly.GetName().Version!.ToString(3);

    /// <summary>The first setup of a run.</summary>
    public static RecordSetup Pack(Scenario scenario, int seed, int movingCapacity, SearchProgress? resumed, bool isLive) => Repack(
        new RecordSetup
        {
            Version = ProgramVersion,
            Isa = Simd.InstructionSet,
            Run = $"{DateTime.UtcNow:O}/{Environment.ProcessId}",
            Start = isLive ? (DateTime.UtcNow - DateTime.UnixEpoch).TotalSeconds : 0,
            Name = scenario.Name,
            Seed = seed,
            MovingCapacity = movingCapacity,
            Resumed = resumed,
            Scene = RecordedScene.Of(scenario.Flight),
        },
        scenario);

    /// <summary>The setup after a reload.</summary>
    public static RecordSetup Repack(RecordSetup setup, Scenario scenario) => setup with
    {
        Revision = scenario.Flight.Revision,
        Config = scenario.Source.ToToml(),
        Files = scenario.Source.Files.Where(
            file => file.Key != "mission.coverage_file" && new FileInfo(file.Path) is { Exists: true, Length: > 0 and <= LargestFile })
            .Select(file => file.Path).Distinct().ToDictionary(path => path, File.ReadAllBytes),
        Drones = [.. scenario.Drones.Select(drone => new RecordedDrone(drone.Name, drone.Radius, drone.Limits.Speed))],
        Scene = RecordedScene.Of(scenario.Flight),
    };

    /// <summary>
    /// A drone's loop as a run begins, for a flight and for its replay alike. The first drone holds the search that is resumed.
    /// </summary>
    public static FlightLoop CreateLoop(RecordSetup setup, DroneChannel channel) =>
        new(channel, new LoopStart(setup.Seed, setup.MovingCapacity, setup.Resumed));

    /// <exception cref="InputException">An override is wrong.</exception>
    public static Scenario Unpack(RecordSetup setup, IEnumerable<string> overrides)
    {
        var (folder, text) = (Directory.CreateTempSubdirectory("ergofly-"), setup.Config);
        try
        {
            foreach (var (index, (path, bytes)) in setup.Files.Index())
            {
                var copy = Path.Combine(folder.FullName, $"{index}{Path.GetExtension(path)}");
                File.WriteAllBytes(copy, bytes);
                text = text.Replace(ConfigNode.Format(path), ConfigNode.Format(copy), StringComparison.Ordinal);
            }

            // Its warnings were given before the flight.
            return ScenarioReader.Parse(text, "the recorded config", overrides, warn: _ => { });
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }
}
