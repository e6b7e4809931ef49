using System.Net.Sockets;

namespace Ergofly.Daemon.Tests;

public class ControlSocketFuzzTests
{
    [Fact]
    public void WhateverIsSentTheSocketGoesOnAnswering()
    {
        using var folder = new TempFolder();
        using var flight = new Rehearsal("open-peaks", 1);
        using var server = new ControlServer(folder["s"]);
        server.Serve(flight.Lab.Daemon.Core.Answer);
        using var mute = ControlClient.Connect(folder["s"], 60_000);
        Fuzz.Run(["status\n"u8.ToArray(), "status-json cf1\n"u8.ToArray(), "hold\n"u8.ToArray(), new byte[700]], cases: 500, bytes =>
        {
            using (var client = ControlClient.Connect(folder["s"], 60_000))
            {
                client.Send(bytes, SocketFlags.None, out _);
            }

            Assert.StartsWith("cf1: connect", ControlClient.Ask(folder["s"], "status"));
        });
    }
}
