namespace Ergofly.Config;

/// <summary>Every value of a config as it was understood, defaults included.</summary>
public sealed class EffectiveConfig
{
    internal EffectiveConfig(Section root) => Root = root;

    /// <inheritdoc cref="Section.Settings"/>
    public IEnumerable<(string Path, string Key, string? Value, bool IsWritten)> Settings => Root.Settings;

    /// <inheritdoc cref="Section.Files"/>
    public IEnumerable<(string Key, string Path)> Files => Root.Files;

    internal Section Root { get; }

    /// <inheritdoc cref="Section.ToToml"/>
    public string ToToml() => Root.ToToml();
}
