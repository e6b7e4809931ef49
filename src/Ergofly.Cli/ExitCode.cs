using Ergofly.Flight;

namespace Ergofly.Cli;

internal enum ExitCode
{
    Done = 0,
    InternalError = 1,
    BadInput = 2,
    NoLink = 3,
    PreflightRefused = 4,
    Failsafe = 5,
    NoFeasiblePlan = 6,
}

/// <summary>Ends a command with a message for the user, and no stack trace.</summary>
internal sealed class CommandException(ExitCode code, string message) : Exception(message)
{
    public ExitCode Code => code;

    public static CommandException BadInput(string message) => new(ExitCode.BadInput, message);
}

internal static class ExitCodes
{
    public static ExitCode ToExitCode(this Cause outcome) => outcome switch
    {
        Cause.None or Cause.Completed or Cause.Interrupted => ExitCode.Done,
        Cause.NoLink => ExitCode.NoLink,
        Cause.PreflightRefused or Cause.FeedSilent or Cause.NotArmed or Cause.StartBlocked => ExitCode.PreflightRefused,
        _ => ExitCode.Failsafe,
    };
}
