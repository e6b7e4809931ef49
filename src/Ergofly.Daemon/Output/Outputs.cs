using Ergofly.Recording;

namespace Ergofly.Daemon;

/// <summary>Where a flight's files go. In a simulation, one daemon after another may write here.</summary>
/// <param name="folder">Null to write none.</param>
public sealed class Outputs(string? folder) : IDisposable
{
    public const string RecordName = "flight.mcap";

    /// <summary>With no folder, a few minutes are kept for the viewer. That place is usually in memory.</summary>
    private const long LiveBytes = 16_000_000;

    private FlightFiles? _files;
    private CsvFile? _samples;
    private bool _hasRecord;

    public bool IsRealTime { get; init; }

    /// <summary>Where 'view' looks for the record of a flight in real time; null if nobody can watch.</summary>
    public string? LivePath { get; init; }

    public void Dispose()
    {
        _files?.Dispose();
        _samples?.Dispose();
    }

    /// <summary>They are replaced at the first call, so a daemon that fails to start leaves the last flight's alone.</summary>
    internal FlightFiles? FilesFor(Scenario scenario)
    {
        if (folder is not null)
        {
            _files ??= new FlightFiles(folder, [.. scenario.Drones.Select(drone => drone.Name)], scenario.Flight);
        }

        return _files;
    }

    /// <inheritdoc cref="FilesFor"/>
    internal CsvFile? SamplesFile()
    {
        if (folder is not null)
        {
            _samples ??= new CsvFile(Path.Combine(Directory.CreateDirectory(folder).FullName, "samples.csv"), MapKeeper.SamplesHeader);
        }

        return _samples;
    }

    /// <summary>Creates the folder, and points the viewer at the record.</summary>
    /// <returns>Null if there is to be no record.</returns>
    internal RecordFiles? PrepareRecord(RecordConfig config)
    {
        if (LivePath is not null)
        {
            File.Delete(LivePath);
        }

        if (!config.IsEnabled)
        {
            return null;
        }

        if (folder is null)
        {
            return LivePath is null ? null : new RecordFiles(LivePath, LiveBytes, Count: 1, IsLive: true);
        }

        var path = Path.Combine(Directory.CreateDirectory(folder).FullName, RecordName);
        if (LivePath is not null)
        {
            File.CreateSymbolicLink(LivePath, path);
        }

        var files = new RecordFiles(path, config.BytesEach, config.Files, IsRealTime) { KeepsEarlier = IsRealTime || _hasRecord };
        _hasRecord = true;
        return files;
    }
}
