namespace Ergofly.Crazyflie;

/// <summary>Turns a drone green with whatever lights it has, and puts them back as they were.</summary>
internal sealed class Lights
{
    private static readonly (string? Deck, (string Name, double Value)[] Params)[] Ways =
    [
        ("deck.bcLedRing", [("ring.solidRed", 0), ("ring.solidGreen", 255), ("ring.solidBlue", 0), ("ring.effect", 7)]),
        ("deck.bcColorLedBot", [("colorLedBot.wrgb8888", 0xFF00)]),
        ("deck.bcColorLedTop", [("colorLedTop.wrgb8888", 0xFF00)]),
        (null, [("led.bitmask", 0x8A)]),
    ];

    private readonly Dictionary<string, double> _before = [];

    public IEnumerable<Exchange> SetGreen(CrazyflieClient client, bool green) =>
        green ? Ways.SelectMany(way => Try(client, way.Deck, way.Params))
            : _before.Reverse().SelectMany(old => client.WriteParam(old.Key, old.Value));

    private IEnumerable<Exchange> Try(CrazyflieClient client, string? deck, (string Name, double Value)[] values)
    {
        var fitted = deck is null;
        foreach (var step in deck is not null && client.ParamToc.Find(deck) is not null
            ? client.ReadParam(deck, value => fitted = value != 0)
            : [])
        {
            yield return step;
        }

        foreach (var (name, value) in values.Where(param => fitted && client.ParamToc.Find(param.Name) is not null))
        {
            foreach (var step in client.ReadParam(name, old => _before.TryAdd(name, old)).Concat(client.WriteParam(name, value)))
            {
                yield return step;
            }
        }
    }
}
