namespace Ergofly.Config.Tests;

public sealed class SchemaTests
{
    [Fact]
    public void TheParserTheSchemaAndTheReferenceHaveTheSameKeys()
    {
        var defined = ConfigSchema.Definitions();
        var keys = defined.Where(key => key.Shape is not null).Select(key => key.Key).Append("firmware.params").ToList();
        Assert.Equal(ConfigSchema.Reference().Keys.Order(), keys.Order());

        // A key that the reader mentions, and that every-key.toml does not lead it to, would have no shape.
        var mentioned = ConfigSchema.EveryKey([]).Settings.Select(setting => setting.Key);
        Assert.Empty(mentioned.Except(defined.Select(key => key.Key)));
    }

    [Fact]
    public void TheReferencesPlainDefaultsAreTheParsers()
    {
        var actual = ScenarioReader.Parse("workspace={min=[0,0],max=[1,1]}\ndrone=[{}]", "", [], Assert.Fail).Source.Settings
            .ToDictionary(setting => setting.Key, setting => setting.Value);
        var plain = ConfigSchema.Reference().Select(row => (row.Key, Default: row.Value.Default.Trim('`')))
            .Where(row => actual.GetValueOrDefault(row.Key) is not null && !row.Default.Contains(' ') && row.Default.Length > 0)
            .ToList();
        Assert.InRange(plain.Count, 60, 200);
        Assert.All(plain, row => Assert.Contains(actual[row.Key], new[] { row.Default, row.Default + ".0" }));
    }
}
