using System.Net.Sockets;
using System.Text;

namespace Ergofly.Cli;

/// <summary>The daemon's end of the control socket, which only its owner and group can use.</summary>
internal sealed class ControlServer : IDisposable
{
    private const UnixFileMode OwnerAndGroup = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.GroupRead | UnixFileMode.GroupWrite;
    private const UnixFileMode PrivateFolder = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute;
    private const int LongestRequest = 256;

    /// <summary>A client that connects and says nothing holds the next one up for this long at most.</summary>
    private const int PatienceMilliseconds = 100;

    private readonly FileStream _claim;
    private readonly Socket _listener = new(AddressFamily.Unix, SocketType.Stream, ProtocolType.Unspecified);

    /// <exception cref="CommandException">Another daemon has the socket, or it cannot be made.</exception>
    public ControlServer(string? option)
    {
        var chosen = ControlSocket.Chosen(option);
        var path = chosen ?? ControlSocket.UserPath();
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
            throw CommandException.BadInput(
                $"Cannot take the control socket {path}: {failure.Message.TrimEnd('.')}. Stop the daemon that has it, or choose another with --socket.");
        }
    }

    /// <summary>Answers on a thread of its own, until disposed.</summary>
    /// <param name="answer">Gives the text for a request, or throws a <see cref="CommandException"/>.</param>
    public void Serve(Func<string, string> answer) => new Thread(() =>
    {
        while (!_listener.SafeHandle.IsClosed)
        {
            try
            {
                using var client = _listener.Accept();
                client.ReceiveTimeout = client.SendTimeout = PatienceMilliseconds;
                client.Send(Encoding.UTF8.GetBytes(Reply(ReadLine(client), answer)));
            }
            catch (Exception failure) when (failure is SocketException or ObjectDisposedException)
            {
                // The client went away or was too slow; or the daemon is closing.
            }
        }
    })
    { Name = "ctl", IsBackground = true }.Start();

    public void Dispose()
    {
        _listener.Dispose();
        _claim?.Dispose();
    }

    private static string Reply(string request, Func<string, string> answer)
    {
        try
        {
            return $"0\n{answer(request)}";
        }
        catch (CommandException refusal)
        {
            return $"{(int)refusal.Code}\n{refusal.Message}";
        }
    }

    private static string ReadLine(Socket client)
    {
        Span<byte> line = stackalloc byte[LongestRequest];
        var deadline = Environment.TickCount64 + PatienceMilliseconds;
        int length = 0, count;
        do
        {
            count = client.Receive(line[length..]);
            length += count;
        }
        while (count > 0 && length < line.Length && !line[..length].Contains((byte)'\n') && Environment.TickCount64 < deadline);

        return Encoding.UTF8.GetString(line[..length]).Trim();
    }
}
