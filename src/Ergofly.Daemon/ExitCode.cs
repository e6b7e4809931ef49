using Ergofly.Flight;

namespace Ergofly.Daemon;

public enum ExitCode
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
public sealed class CommandException(ExitCode code, string message) : Exception(message)
{
    public ExitCode Code => code;
}

public static class ExitCodes
{
    public static ExitCode ToExitCode(this Cause outcome) => outcome switch
    {
        Cause.None or Cause.Completed or Cause.Interrupted => ExitCode.Done,
        Cause.NoLink => ExitCode.NoLink,
        Cause.PreflightRefused or Cause.FeedSilent or Cause.NotArmed or Cause.StartBlocked => ExitCode.PreflightRefused,
        _ => ExitCode.Failsafe,
    };

    public static ExitCode ToExitCode(this Exception failure) => failure switch
    {
        InputException => ExitCode.BadInput,
        CommandException command => command.Code,
        _ => ExitCode.InternalError,
    };
}
