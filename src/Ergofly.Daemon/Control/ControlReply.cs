namespace Ergofly.Daemon;

/// <summary>What a request on a control socket is answered with.</summary>
public readonly record struct ControlReply(ExitCode Code, string Text)
{
    /// <param name="answer">Gives the text for a request, or throws.</param>
    internal static ControlReply To(string line, Func<string, string> answer)
    {
        try
        {
            return new ControlReply(ExitCode.Done, answer(line.Trim()));
        }
        catch (Exception failure)
        {
            // Whatever goes wrong here, the flight goes on.
            return new ControlReply(failure.ToExitCode(), failure.Message);
        }
    }
}
