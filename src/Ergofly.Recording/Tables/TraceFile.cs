namespace Ergofly.Recording;

/// <summary>trace.csv: where each drone was, and in which phase.</summary>
public sealed class TraceFile(string folder, IEnumerable<string> droneNames) : IDisposable
{
    private readonly string[] _names = [.. droneNames.Select(CsvFile.Field)];

    public CsvFile File { get; } = new(Path.Combine(folder, "trace.csv"), "t,drone,phase,x,y,z");

    public void Add(double time, int drone, string phase, Vector3 position) =>
        File.Row($"{time:F3},{_names[drone]},{phase},{position.X:F4},{position.Y:F4},{position.Z:F4}");

    public void Dispose() => File.Dispose();
}
