using System.Diagnostics;

namespace Ergofly.Tests;

internal static class Fuzz
{
    /// <summary>Feeds a parser seeded mutations of good inputs: so many cases, or for as long as ERGOFLY_FUZZ_SECONDS says.</summary>
    public static void Run(IReadOnlyList<byte[]> samples, int cases, Action<byte[]> parse)
    {
        var (random, watch) = (new Random(1), Stopwatch.StartNew());
        var seconds = double.Parse(Environment.GetEnvironmentVariable("ERGOFLY_FUZZ_SECONDS") ?? "0");
        for (var i = 0L; i < cases || (seconds > 0 && watch.Elapsed.TotalSeconds < seconds); i++)
        {
            List<byte> bytes = [.. samples[random.Next(samples.Count)]];
            for (var edits = random.Next(5); edits > 0; edits--)
            {
                Mutate(bytes, samples[random.Next(samples.Count)], random);
            }

            var failure = Record.Exception(() => parse([.. bytes]));
            Assert.True(failure is null, failure is null ? null : $"Case {i}, {Convert.ToHexString([.. bytes])}: {failure}");
        }
    }

    private static void Mutate(List<byte> bytes, byte[] other, Random random)
    {
        var at = random.Next(bytes.Count + 1);
        var length = Math.Min(random.Next(1, random.Next(2) == 0 ? 3 : 40), bytes.Count - at);
        var kind = random.Next(4);
        bytes.RemoveRange(at, kind == 0 ? 0 : length);
        bytes.InsertRange(at, kind switch
        {
            0 => other.Skip(random.Next(other.Length)).Take(random.Next(40)),
            1 => Enumerable.Range(0, length).Select(_ => (byte)random.Next(256)),
            2 => Enumerable.Repeat("\0\u007f-e9[{\","u8[random.Next(9)] is var symbol and not 0x7F ? symbol : (byte)0xFF, length),
            _ => [],
        });
    }
}
