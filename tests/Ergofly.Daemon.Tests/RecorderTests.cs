using System.Text.Json;
using Ergofly.Flight;

namespace Ergofly.Daemon.Tests;

public sealed class RecorderTests : IDisposable
{
    private readonly TempFolder _folder = new();

    [Fact]
    public void AWriterThatFallsBehindCostsTicksAndTheyAreCounted()
    {
        using var flight = new Rehearsal("open-peaks", 1);
        Enumerable.Range(1, 1200).ToList().ForEach(tick => flight.Rig.Drones[0].Loop.Tick(tick / 100.0, null));
        Assert.Equal(200, JsonElement.Parse(flight.Rig.Recorder.Summarize()).Number("dropped_records"));
    }

    [Fact]
    public void ADiskThatFailsCostsTheRecordAndNotTheFlight()
    {
        using var flight =
            new Rehearsal("peaks", new LabOptions(1) { Folder = _folder["out"] }, "mission.duration=8", "record.file_size=1");
        Directory.Delete(_folder["out"], recursive: true);
        Assert.Equal(Cause.Completed, flight.FlyMission());
        Assert.Contains("flying on without", flight.LogText);
    }

    public void Dispose() => _folder.Dispose();
}
