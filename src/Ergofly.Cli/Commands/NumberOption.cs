using System.CommandLine;

namespace Ergofly.Cli;

/// <summary>Options that take a number within limits.</summary>
internal static class NumberOption
{
    public static Option<int> Whole(string name, string description, int fallback, int least, int most) =>
        Within(name, description, fallback, least, most);

    public static Option<double> Real(string name, string description, double fallback, double least, double most) =>
        Within(name, description, fallback, least, most);

    private static Option<T> Within<T>(string name, string description, T fallback, T least, T most)
        where T : INumber<T>
    {
        var option = new Option<T>(name) { Description = description, HelpName = "N", DefaultValueFactory = _ => fallback };
        option.Validators.Add(result =>
        {
            if (result.Tokens is [var token] && T.TryParse(token.Value, null, out var value) && !(value >= least && value <= most))
            {
                result.AddError($"{name} {value}: write a number from {least} to {most}.");
            }
        });
        return option;
    }
}
