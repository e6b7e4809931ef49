namespace Ergofly.Daemon;

/// <summary>Where Ergofly keeps things of its own: the folders that systemd gives a service, or else the user's.</summary>
public static class Folders
{
    public static string Cache => Variable("CACHE_DIRECTORY")
        ?? Path.Combine(Variable("XDG_CACHE_HOME") ?? Path.Combine(
            Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), ".cache"), "ergofly");

    /// <summary>An environment variable; null if it is unset or empty.</summary>
    public static string? Variable(string name) => Environment.GetEnvironmentVariable(name) is { Length: > 0 } value ? value : null;
}
