using System.CommandLine;

namespace Ergofly.Cli;

internal static class ViewCommand
{
    public static Command Create()
    {
        var port = NumberOption.Whole("--port", "The port on 127.0.0.1.", 8470, 1, 65535);
        var socket = CtlCommand.SocketOption();
        var command = new Command("view", "Serves a live picture of the running daemon's flight, to this machine only.") { port, socket };
        command.SetAction(parsed =>
        {
            using var signals = new StopSignals();
            using var server = new ViewServer(
                parsed.GetValue(port), [.. ControlSocket.Candidates(parsed.GetValue(socket)).Select(ControlSocket.LivePath)]);
            parsed.InvocationConfiguration.Output.WriteLine(server.Address);
            server.Run(signals.Token);
        });
        return command;
    }
}
