namespace Ergofly.Cli;

/// <summary>Prints each finding as it is made, and keeps the exit code of the first failure.</summary>
internal sealed class Findings(TextWriter output)
{
    public ExitCode Code { get; private set; }

    public void Good(string topic, string text) => Print("ok", topic, text);

    /// <summary>It will fly, but less well.</summary>
    public void Warn(string topic, string text) => Print("warn", topic, text);

    public void Fail(string topic, string text, ExitCode code)
    {
        Print("FAIL", topic, text);
        Code = Code == ExitCode.Done ? code : Code;
    }

    public void GoodIf(bool good, string topic, string text, string remedy) =>
        Print(good ? "ok" : "warn", topic, good ? text : $"{text}. {remedy}");

    private void Print(string verdict, string topic, string text) => output.WriteLine($"{verdict,-5}{topic}: {text}");
}
