using System.Net.Sockets;

namespace Ergofly.Daemon;

/// <summary>The daemon's end of the control socket, which only its owner and group can use.</summary>
internal sealed class ControlServer : IDisposable
{
    private const UnixFileMode OwnerAndGroup =
        UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.GroupRead | UnixFileMode.GroupWrite;
    private const UnixFileMode PrivateFolder = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute;

    private readonly FileStream _claim;
    private readonly Socket _listener = new(AddressFamily.Unix, SocketType.Stream, ProtocolType.Unspecified);

    /// <exception cref="InputException">Another daemon has the socket, or it cannot be made.</exception>
    public ControlServer(string? option)
    {
        var chosen = ControlSocket.Chosen(option);
        var path = chosen ?? ControlSocket.UserPath();
        SocketPath = path;
        try
        {
            if (chosen is null)
            {
                // Setting the mode also fails if someone else made the folder first.
                File.SetUnixFileMode(Directory.CreateDirectory(Path.GetDirectoryName(path)!, PrivateFolder).FullName, PrivateFolder);
            }

            // The lock dies with its process, so whoever gets it knows that a socket found there is a leftover.
            _claim = new FileStream(path + ".lock", FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
            if (new FileInfo(path) is { Exists: true, Length: 0 } leftover)
            {
                leftover.Delete();
            }

            _listener.Bind(new UnixDomainSocketEndPoint(path));
            File.SetUnixFileMode(path, OwnerAndGroup);
            _listener.Listen();
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or SocketException)
        {
            Dispose();
            throw new InputException($"Cannot take the control socket {path}: {failure.Message.TrimEnd('.')}. "
                + "Stop the daemon that has it, or choose another with --socket.");
        }
    }

    public string SocketPath { get; }

    /// <inheritdoc cref="LineServer.Serve"/>
    public void Serve(Func<string, string> answer) => LineServer.Serve(_listener, (_, request) => answer(request));

    public void Dispose()
    {
        _listener.Dispose();
        _claim?.Dispose();
    }
}
