using Ergofly.Flight;
using Ergofly.Planning;
using Microsoft.Extensions.Logging;

namespace Ergofly.Cli;

/// <summary>Runs a rig in real time. The calling thread becomes the writer thread.</summary>
internal sealed partial class Daemon(Scenario scenario, ILoggerFactory logging)
{
    private const int WriterMilliseconds = 20;

    private readonly ILogger _logger = logging.CreateLogger("ergofly");

    /// <summary>Fly one mission unasked, then exit.</summary>
    public bool FlyOnce { get; init; }

    public string? Folder { get; init; }

    public string? SocketPath { get; init; }

    public ExitCode Run(TextWriter output)
    {
        using var socket = ClaimSocket();
        using var rig = new FlightRig(scenario, scenario.OnlyDrone.Address, scenario.Simulation.Seed, Folder, logging);
        using var signals = new StopSignals(() => rig.Loop.Submit(Request.Land));
        socket?.Serve(new ControlActions(rig).Answer);
        LogStart(_logger, scenario.Name, 1 / scenario.Flight.TickSeconds, Simd.InstructionSet, (int)Simd.NativeWidth);
        if (rig.VirtualDrone is null && scenario.Simulation.Wanderers is not null)
        {
            LogVirtualWanderers(_logger);
        }

        using (var threads = new FlightThreads(rig, _logger))
        {
            Write(rig, threads, signals.Token);
        }

        var outcome = rig.Recorder.Conclude(output);
        return FlyOnce ? outcome.ToExitCode() : ExitCode.Done;
    }

    private void Write(FlightRig rig, FlightThreads threads, CancellationToken stop)
    {
        var mission = FlyOnce ? new SingleMission(rig) : null;
        var summarized = 0;
        while (true)
        {
            Thread.Sleep(WriterMilliseconds);
            threads.ThrowIfFailed();
            rig.Recorder.Drain();
            var atRest = rig.Loop.Phase.IsAtRest();
            if (stop.IsCancellationRequested)
            {
                rig.Loop.Submit(Request.Land);
            }

            if (mission?.Advance(threads.Clock.Now, stop) ?? (stop.IsCancellationRequested && atRest))
            {
                return;
            }

            if (atRest && rig.Loop.MissionsEnded != summarized)
            {
                summarized = rig.Loop.MissionsEnded;
                rig.Recorder.Summarize();
            }
        }
    }

    /// <summary>A single flight can do without the socket. A daemon that waits for orders cannot.</summary>
    private ControlServer? ClaimSocket()
    {
        try
        {
            return new ControlServer(SocketPath);
        }
        catch (CommandException failure) when (FlyOnce && SocketPath is null)
        {
            LogNoSocket(_logger, failure.Message);
            return null;
        }
    }

    [LoggerMessage(LogLevel.Information, "{Name} at {Rate:0.#} Hz, on {Isa} ({Bits}-bit vectors)")]
    private static partial void LogStart(ILogger logger, string name, double rate, string isa, int bits);

    [LoggerMessage(LogLevel.Warning, "the drone will dodge the virtual obstacles of [sim.wanderers]")]
    private static partial void LogVirtualWanderers(ILogger logger);

    [LoggerMessage(LogLevel.Warning, "'ergofly ctl' will not reach this flight. {Reason}")]
    private static partial void LogNoSocket(ILogger logger, string reason);
}
