namespace Ergofly.Flight.Tests;

public class HandOverTests
{
    private const long Count = 300_000;

    [Fact]
    public async Task ALatestValueIsNeverTornAndNeverGoesBack()
    {
        var slot = new LatestValue<long[]>(() => new long[32]);
        var writer = Task.Run(() =>
        {
            for (var value = 1L; value <= Count; value++)
            {
                Array.Fill(slot.Draft, value);
                slot.Publish();
            }
        });
        for (var last = 0L; last < Count;)
        {
            var seen = slot.Read();
            Assert.True(seen[0] >= last && !seen.AsSpan().ContainsAnyExcept(seen[0]));
            last = seen[0];
        }

        await writer;
    }

    [Fact]
    public async Task ARingKeepsOrderAndLosesNothingThatFits()
    {
        var ring = new Ring<long>(64);
        var writer = Task.Run(() =>
        {
            for (var value = 1L; value <= Count; value++)
            {
                SpinWait.SpinUntil(() => ring.Room > 0);
                ring.Write(value);
            }
        });
        for (var next = 1L; next <= Count;)
        {
            Assert.True(!ring.TryRead(out var value) || value == next++);
        }

        await writer;
        Enumerable.Range(0, 100).ToList().ForEach(value => ring.Write(value));
        Assert.Equal((0, true, 0), (ring.Room, ring.TryRead(out var first), first));
    }

    [Fact]
    public void PercentilesAreWithinTwoPerCent()
    {
        var histogram = new DurationHistogram();
        Enumerable.Range(1, 10_000).ToList().ForEach(value => histogram.Add(value));
        Assert.Equal(5000, histogram.Percentile(0.5), 100.0);
        Assert.Equal(9900, histogram.Percentile(0.99), 198.0);
    }
}
