using System.Net.Sockets;
using System.Text;

namespace Ergofly.Daemon;

/// <summary>Serves the protocol of <see cref="ControlSocket"/> on a listening socket.</summary>
internal static class LineServer
{
    private const int LongestRequest = 512, MostClients = 16;

    /// <summary>A client that connects and says nothing is dropped after this long.</summary>
    private const int PatienceMilliseconds = 100;

    /// <summary>
    /// Answers in the background until the listener is closed. Each client gets a thread, so a slow reload never delays a stop.
    /// </summary>
    /// <param name="answer">Gives the text for a request, or throws a <see cref="CommandException"/>.</param>
    public static void Serve(Socket listener, Func<Socket, string, string> answer)
    {
        var freeThreads = new SemaphoreSlim(MostClients);
        InBackground(() =>
        {
            while (!listener.SafeHandle.IsClosed)
            {
                var client = listener.Accept();
                freeThreads.Wait();
                InBackground(() => Converse(client, answer), () => freeThreads.Release());
            }
        });
    }

    private static void InBackground(Action job, Action? always = null) => new Thread(() =>
    {
        try
        {
            job();
        }
        catch (Exception failure) when (failure is SocketException or ObjectDisposedException)
        {
            // The client went away or was too slow; or the daemon is closing.
        }

        always?.Invoke();
    })
    { Name = "ctl", IsBackground = true }.Start();

    private static void Converse(Socket client, Func<Socket, string, string> answer)
    {
        using (client)
        {
            client.ReceiveTimeout = PatienceMilliseconds;
            client.SendTimeout = PatienceMilliseconds;
            var reply = ControlReply.To(ReadLine(client), request => answer(client, request));
            client.Send(Encoding.UTF8.GetBytes($"{(int)reply.Code}\n{reply.Text}"));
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

        return Encoding.UTF8.GetString(line[..length]);
    }
}
