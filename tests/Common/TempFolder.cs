namespace Ergofly.Tests;

internal sealed class TempFolder : IDisposable
{
    public string Root { get; } = Directory.CreateTempSubdirectory("ergofly-").FullName;

    public string this[string name] => Path.Combine(Root, name);

    public string Write(string name, string text)
    {
        File.WriteAllText(this[name], text);
        return this[name];
    }

    /// <summary>The rows of a CSV file, with 0 for a cell that is no number.</summary>
    public List<float[]> Numbers(string name) =>
        [.. File.ReadLines(this[name]).Skip(1)
            .Select(line => line.Split(',').Select(cell => float.TryParse(cell, out var value) ? value : 0).ToArray())];

    public void Dispose() => Directory.Delete(Root, recursive: true);
}
