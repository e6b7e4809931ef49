using Ergofly.Flight;

namespace Ergofly.Config;

/// <summary>Reads [positioning] and [firmware].</summary>
internal static class HardwareReader
{
    public static HardwareSettings Read(Section root)
    {
        var (positioning, firmware, defaults) = (root.Table("positioning"), root.Table("firmware"), new HardwareSettings());
        var system = positioning.Choice<Positioning>("system", defaults.Positioning);
        var geometry = positioning.Mention("geometry_file") ? positioning.File("geometry_file", LighthouseFile.Read) : null;
        var type = positioning.Integer("lighthouse_type", geometry?.Type ?? defaults.LighthouseType, new(1, 2));
        if (geometry is not null && geometry.Type != type)
        {
            positioning.Error("lighthouse_type", $"differs from the geometry file, which is for type {geometry.Type}. Remove this line.");
        }

        var table = firmware.Table("params");
        var values = table.OpenNumbers(new(-1e30, 1e30));
        foreach (var (name, _) in values.Where(param => param.Name.Count(letter => letter == '.') != 1))
        {
            table.Error(name, "write a parameter as group.name, as in stabilizer.controller = 2.");
        }

        return new HardwareSettings
        {
            Positioning = system,
            Geometry = geometry,
            LighthouseType = type,
            LeastBaseStations = positioning.Integer("min_base_stations", defaults.LeastBaseStations, new(1, 16)),
            HasBattery = firmware.Flag("battery", defaults.HasBattery),
            Params = values,
        };
    }
}
