namespace Ergofly.Daemon.Tests;

public class SeedTests
{
    [Theory]
    [InlineData("sim.wanderers={count=1,radius=0.01,max_speed=0}")]
    [InlineData("drone=[{start=[0.5,0.5]},{start=[2.5,2.5]}]")]
    [InlineData("sim.fault=[{kind='gust',at=1000}]")]
    public void AddingARandomPartLeavesADronesErrorsAndThePlannersSeedAlone(string addition)
    {
        (Vector3, int) Sample(params string[] more)
        {
            using var folder = new TempFolder();
            Vector3 estimate;
            var options = new LabOptions(7) { Folder = folder.Root };
            using (var flight = new Rehearsal("open-peaks", options, ["drone=[{start=[0.5,0.5]}]", "sim.link_loss=0.1", .. more]))
            {
                flight.RunFor(5);
                estimate = flight.Last.Position;
            }

            return (estimate, new Recording.FlightRecord(folder[Outputs.RecordName]).Setup.Seed);
        }

        Assert.Equal(Sample(), Sample(addition));
    }

    [Fact]
    public void LossOnTheLinkLeavesTheEstimatorsErrorsAlone()
    {
        List<Vector3> Estimates(double loss)
        {
            using var flight = new Rehearsal("open-peaks", 7, $"sim.link_loss={loss}");
            flight.RunFor(6);
            return [.. Enumerable.Range(0, 100).Select(_ =>
            {
                flight.RunFor(0.0095);
                return flight.Last.Position;
            })];
        }

        // The positions that do arrive are the same.
        var (whole, lossy) = (Estimates(0), Estimates(0.1));
        Assert.InRange(whole.Distinct().Count(), 20, 100);
        Assert.Empty(lossy[10..^10].Except(whole));
    }
}
