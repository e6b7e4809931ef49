using System.Text.RegularExpressions;

namespace Ergofly.Flight.Tests;

/// <summary>
/// The diagram and the tables in docs/architecture.md are made from those in the code.
/// With ERGOFLY_WRITE_DOCS=1 these tests write them.
/// </summary>
public class ManualTests
{
    private static readonly string Page = Repository.PathOf("docs/architecture.md");

    [Fact]
    public void ThePhaseDiagramIsTheTables()
    {
        // An arrow that leaves every phase, or all four in the box, is drawn once.
        Phase[] aloft = [Phase.Takeoff, Phase.Search, Phase.Transit, Phase.Hold];
        var edges = MissionTable.Transitions
            .SelectMany(row => row.From.Where(from => from != row.To).Select(from => (From: from, row.To)))
            .Distinct()
            .ToList();
        var lines = edges.Select(edge =>
        {
            var isFromAll = Enum.GetValues<Phase>().All(from => from == edge.To || edges.Contains((from, edge.To)));
            var isFromAloft = aloft.Contains(edge.From) && aloft.All(from => edges.Contains((from, edge.To)));
            return $"  {(isFromAll ? "any" : isFromAloft ? "aloft" : edge.From.Name())} --> {edge.To.Name()}";
        });
        AssertSection("phases", [
            "```mermaid",
            "flowchart LR",
            "  any([any phase])",
            "  subgraph aloft [ ]",
            $"    {string.Join("; ", aloft.Select(phase => phase.Name()))}",
            "  end",
            .. lines.Distinct(),
            "```",
        ]);
    }

    [Fact]
    public void TheTransitionsAreTheTables() => AssertSection("transitions", [
        "| From | When | To | Cause |",
        "|---|---|---|---|",
        .. MissionTable.Transitions.Select(row => $"| {Names(row.From)} | {row.When} | {row.To.Name()} | {Name(row.Cause)} |"),
    ]);

    [Fact]
    public void TheBoundsAreTheTables() => AssertSection("bounds", [
        "| Phase | Bounded by |",
        "|---|---|",
        .. MissionTable.Bounds.Select(bound => $"| {bound.Phase.Name()} | {bound.Text} |"),
    ]);

    [Fact]
    public void TheHandoversAreTheTables() => AssertSection("handovers", [
        "| From | When | To |",
        "|---|---|---|",
        .. AuthorityTable.Handovers.Select(row => $"| {string.Join(", ", row.From)} | {row.When} | {row.To} |"),
    ]);

    private static string Names(Phase[] phases) =>
        phases.Length == Enum.GetValues<Phase>().Length ? "any" : string.Join(", ", phases.Select(phase => phase.Name()));

    private static string Name(Cause? cause) => cause switch
    {
        null => "the failsafe's",
        Cause.None => "",
        _ => $"`{cause.Value.Name()}`",
    };

    private static void AssertSection(string name, string[] lines)
    {
        var section = new Regex($"(?<=<!-- {name} -->\n).*?(?=<!-- end -->)", RegexOptions.Singleline);
        var expected = string.Concat(lines.Select(line => line + "\n"));
        if (Environment.GetEnvironmentVariable("ERGOFLY_WRITE_DOCS") == "1")
        {
            File.WriteAllText(Page, section.Replace(File.ReadAllText(Page), _ => expected));
        }

        Assert.Equal(expected, section.Match(File.ReadAllText(Page)).Value);
    }
}
