using YamlDotNet.RepresentationModel;

namespace Ergofly.Config;

/// <summary>The enabled robots of a Crazyswarm2 crazyflies.yaml. All else in it is left alone.</summary>
internal static class CrazyswarmFile
{
    public static List<(string Name, string Uri, Vector2 Start)> Read(InputFile file)
    {
        var yaml = new YamlFile(file);
        var robots = YamlFile.Find(yaml.Root, "robots") as YamlMappingNode
            ?? throw yaml.Error(yaml.Root, "it has no 'robots:'. Name a Crazyswarm2 crazyflies.yaml.");
        var drones = robots.Children.Where(robot => IsEnabled(yaml, robot.Value)).Select(robot =>
        {
            var place = yaml.Point(yaml.Get(robot.Value, "initial_position"), "initial_position");
            var uri = yaml.Get(robot.Value, "uri") as YamlScalarNode
                ?? throw yaml.Error(robot.Value, "uri: write an address, such as radio://0/80/2M/E7E7E7E701.");
            return ((robot.Key as YamlScalarNode)?.Value ?? "", uri.Value ?? "", place.AsVector2());
        }).ToList();
        return drones.Count > 0 ? drones : throw yaml.Error(robots, "no robot is enabled. Write enabled: true for those that should fly.");
    }

    private static bool IsEnabled(YamlFile yaml, YamlNode robot) =>
        (yaml.Get(robot, "enabled") as YamlScalarNode)?.Value?.ToLowerInvariant() switch
        {
            "true" or "yes" or "on" => true,
            "false" or "no" or "off" => false,
            _ => throw yaml.Error(yaml.Get(robot, "enabled"), "enabled: write true or false."),
        };
}
