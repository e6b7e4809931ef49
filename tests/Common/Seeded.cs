using CsCheck;

namespace Ergofly.Tests;

internal static class Seeded
{
    /// <summary>Checks a property on generated values. Every run sees the same ones, and a failure shows the value.</summary>
    public static void ForAll<T>(this Gen<T> generator, int count, Action<T> property)
    {
        var random = new PCG(1, 2026);
        for (var i = 0; i < count; i++)
        {
            var value = generator.Generate(random, null, out _);
            var failure = Record.Exception(() => property(value));
            Assert.True(failure is null, failure is null ? null : $"Case {i}, {Check.Print(value)}: {failure}");
        }
    }
}
