namespace Ergofly.Tests;

internal sealed partial record Result
{
    /// <summary>Runs a command inside the test process.</summary>
    public static Result Of(params string[] args)
    {
        var (output, errors) = (new StringWriter(), new StringWriter());
        return new Result(Cli.Program.Run(args, output, errors), output.ToString(), errors.ToString());
    }
}
