using Microsoft.Win32.SafeHandles;

namespace Ergofly.Recording;

/// <summary>Where a record goes, and how large it may grow.</summary>
/// <param name="Path">The file being written. Older ones are named as flight.1.mcap, flight.2.mcap and so on, the oldest last.</param>
/// <param name="Count">Files kept, that one included.</param>
/// <param name="IsLive">
/// The flight is in real time: the file is written often enough to be watched, and is made to survive a loss of power.
/// </param>
public sealed record RecordFiles(string Path, long BytesEach, int Count, bool IsLive)
{
    /// <summary>An earlier run's record becomes an older file, rather than being replaced.</summary>
    public bool KeepsEarlier { get; init; } = IsLive;

    internal static string Older(string path, int age) =>
        age == 0 ? path : System.IO.Path.ChangeExtension(path, $"{age}{System.IO.Path.GetExtension(path)}");

    /// <param name="keep">Whether a file that is there becomes an older one.</param>
    internal (SafeFileHandle File, SafeFileHandle Scratch) Create(bool keep)
    {
        for (var age = Count - 1; keep && age > 0 && File.Exists(Path); age--)
        {
            if (File.Exists(Older(Path, age - 1)))
            {
                File.Move(Older(Path, age - 1), Older(Path, age), overwrite: true);
            }
        }

        // A new file rather than an emptied one, so that a viewer can finish reading the old.
        File.Delete(Path);
        var scratch = File.OpenHandle(Path + ".index", FileMode.Create, FileAccess.ReadWrite);
        File.Delete(Path + ".index");
        return (File.OpenHandle(Path, FileMode.CreateNew, FileAccess.Write, FileShare.Read | FileShare.Delete), scratch);
    }
}
