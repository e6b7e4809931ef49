using System.Globalization;
using YamlDotNet.Core;
using YamlDotNet.RepresentationModel;

namespace Ergofly.Cli;

/// <summary>A YAML document, read with errors that give the line.</summary>
internal sealed class YamlFile
{
    private const int DeepestNesting = 32;

    private readonly string _path;

    public YamlFile(string path)
    {
        _path = path;
        var (text, stream) = (TextFile.Read(path, TextFile.Megabyte), new YamlStream());
        try
        {
            RefuseDeepNesting(text);
            stream.Load(new StringReader(text));
        }
        catch (Exception failure) when (failure is YamlException or InvalidOperationException)
        {
            throw CommandException.BadInput($"{path}:{(failure as YamlException)?.Start.Line ?? 1}: not valid YAML: {failure.Message}");
        }

        Root = stream.Documents is [var document] ? document.RootNode : throw CommandException.BadInput($"{path}:1: must hold one YAML document.");
    }

    public YamlNode Root { get; }

    public static YamlNode? Find(YamlNode node, string key) =>
        node is YamlMappingNode map && map.Children.TryGetValue(new YamlScalarNode(key), out var value) ? value : null;

    public YamlNode Get(YamlNode node, string key) => Find(node, key) ?? throw Error(node, $"{key} is missing here.");

    public double Number(YamlNode node, string name, Interval range) =>
        double.TryParse((node as YamlScalarNode)?.Value, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && range.Contains(value)
            ? value
            : throw Error(node, $"{name}: write a number {range}.");

    public IList<YamlNode> List(YamlNode node, string name, int count) =>
        node is YamlSequenceNode list && list.Children.Count == count ? list.Children : throw Error(node, $"{name}: write a list of {count}.");

    public CommandException Error(YamlNode node, string problem) => CommandException.BadInput($"{_path}:{node.Start.Line}: {problem}");

    /// <summary>The parser is iterative, but building the tree recurses.</summary>
    private static void RefuseDeepNesting(string text)
    {
        var (parser, depth) = (new Parser(new StringReader(text)), 0);
        while (parser.MoveNext())
        {
            if ((depth += parser.Current!.NestingIncrease) > DeepestNesting)
            {
                throw new YamlException(parser.Current.Start, parser.Current.End, $"it is nested more than {DeepestNesting} deep.");
            }
        }
    }
}
