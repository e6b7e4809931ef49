using Ergofly.Recording;

namespace Ergofly.Daemon;

/// <summary>Where a flight's files go.</summary>
/// <param name="Folder">Null to write none.</param>
/// <param name="LivePath">Where 'view' looks for the record of a flight in real time; null if nobody can watch.</param>
public sealed record Outputs(string? Folder, bool IsRealTime = false, string? LivePath = null)
{
    public const string RecordName = "flight.mcap";

    /// <summary>With no folder, a few minutes are kept for the viewer. That place is usually in memory.</summary>
    private const long LiveBytes = 16_000_000;

    /// <summary>Creates the folder, and points the viewer at the record.</summary>
    /// <returns>Null if there is to be no record.</returns>
    public RecordFiles? Prepare(RecordConfig config)
    {
        var path = Folder is null ? null : Path.Combine(Directory.CreateDirectory(Folder).FullName, RecordName);
        if (LivePath is not null)
        {
            File.Delete(LivePath);
            _ = path is null || !config.IsEnabled ? null : File.CreateSymbolicLink(LivePath, path);
        }

        return !config.IsEnabled ? null
            : path is not null ? new RecordFiles(path, config.BytesEach, config.Files, IsRealTime)
            : LivePath is not null ? new RecordFiles(LivePath, LiveBytes, Count: 1, IsLive: true)
            : null;
    }
}
