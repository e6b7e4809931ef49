using System.Net.Sockets;

namespace Ergofly.RealTime.Tests;

/// <summary>The socket drops a client that is silent for a tenth of a second of real time.</summary>
public class ControlSocketFuzzTests
{
    [Fact]
    public void WhateverIsSentTheSocketGoesOnAnswering()
    {
        using var folder = new TempFolder();
        using var daemon = new NativeProcess(folder, ["run", Repository.Scenario("open-peaks"), "--socket", folder["s"]]);
        daemon.WaitForLog("ground begins");
        Socket Connect()
        {
            var socket = new Socket(AddressFamily.Unix, SocketType.Stream, ProtocolType.Unspecified) { ReceiveTimeout = 60_000 };
            socket.Connect(new UnixDomainSocketEndPoint(folder["s"]));
            return socket;
        }

        using var mute = Connect();
        Fuzz.Run(["status\n"u8.ToArray(), "status-json cf1\n"u8.ToArray(), "hold\n"u8.ToArray(), new byte[700]], cases: 500, bytes =>
        {
            using (var client = Connect())
            {
                client.Send(bytes, SocketFlags.None, out _);
            }

            using var asking = Connect();
            asking.Send("status\n"u8);
            using var reply = new StreamReader(new NetworkStream(asking));
            Assert.StartsWith("0\ncf1: ground", reply.ReadToEnd());
        });
    }
}
