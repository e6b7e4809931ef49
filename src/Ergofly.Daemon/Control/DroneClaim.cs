using System.Diagnostics;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using Ergofly.Crazyflie;

namespace Ergofly.Daemon;

/// <summary>
/// One process's exclusive hold on a drone. It is a socket in Linux's abstract namespace, named for the drone, so it holds across
/// users and ends with its process however that dies. Through it, 'rescue' can ask a living owner to land.
/// </summary>
public sealed partial class DroneClaim : IDisposable
{
    /// <summary>An owner that takes longer to answer is frozen.</summary>
    internal const int AnswerMilliseconds = 300;

    private const string LandRequest = "land";

    private readonly Socket _socket = new(AddressFamily.Unix, SocketType.Stream, ProtocolType.Unspecified);

    private DroneClaim()
    {
    }

    /// <returns>Null if another process has it.</returns>
    public static DroneClaim? TryTake(LinkAddress address)
    {
        var claim = new DroneClaim();
        try
        {
            claim._socket.Bind(new UnixDomainSocketEndPoint(NameOf(address)));
            return claim;
        }
        catch (SocketException failure) when (failure.SocketErrorCode == SocketError.AddressAlreadyInUse)
        {
            claim.Dispose();
            return null;
        }
    }

    /// <summary>Asks the daemon that has a drone to land it. One that is frozen is killed, since it holds the radio.</summary>
    /// <returns>True if the daemon is landing it, or says that it is on the ground.</returns>
    public static bool AskOwnerToLand(LinkAddress address)
    {
        try
        {
            using var socket = ControlClient.Connect(NameOf(address), AnswerMilliseconds);
            try
            {
                ControlClient.Exchange(socket, LandRequest);
                return true;
            }
            catch (CommandException silence) when (silence.Code == ExitCode.NoLink)
            {
                using var owner = Process.GetProcessById(Peer(socket).Process);
                owner.Kill();
            }
        }
        catch (Exception gone) when (gone is SocketException or ArgumentException or System.ComponentModel.Win32Exception)
        {
            // The owner is no daemon, has just ended, or is not ours to end.
        }

        return false;
    }

    /// <summary>An abstract socket has no permissions, so the caller's user is checked instead.</summary>
    public void Serve(Action land)
    {
        _socket.Listen();
        LineServer.Serve(_socket, (client, request) =>
        {
            if (request != LandRequest || (Peer(client).User is var user and not 0 && user != OwnUser()))
            {
                throw new InputException("Another user's daemon has this drone. Use 'ergofly ctl land', or run rescue as root.");
            }

            land();
            return "";
        });
    }

    public void Dispose() => _socket.Dispose();

    private static string NameOf(LinkAddress address) =>
        $"\0ergofly/{string.Concat(Uri.EscapeDataString(DroneIdentity.Of(address)).TakeLast(90))}";

    private static (int Process, int User) Peer(Socket socket)
    {
        const int SocketLevel = 1, PeerCredentials = 17;
        Span<int> credentials = stackalloc int[3];
        socket.GetRawSocketOption(SocketLevel, PeerCredentials, MemoryMarshal.AsBytes(credentials));
        return (credentials[0], credentials[1]);
    }

    [LibraryImport("libc", EntryPoint = "geteuid")]
    private static partial int OwnUser();
}
