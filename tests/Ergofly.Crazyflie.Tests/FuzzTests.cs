using Ergofly.Simulation;

namespace Ergofly.Crazyflie.Tests;

public class FuzzTests
{
    private static byte[][] Hex(string list) =>
        [.. Vectors.All.GetProperty(list).EnumerateArray().Select(vector => Convert.FromHexString(vector.Text("hex")))];

    [Fact]
    public void CrtpNoiseEndsAProcedureAtWorstAndNeverPoisonsThePose()
    {
        var (link, count) = (new NoisyLink(), 0);
        var client = new CrazyflieClient(link);
        Fuzz.Run([.. Hex("incoming"), .. Hex("packets")], cases: 100_000, bytes =>
        {
            if (count++ % 5000 == 0)
            {
                client = new CrazyflieClient(link = new NoisyLink());
                client.Start(
                    client.Connect().Concat(client.SetParam("lighthouse.method", 1)).Concat(new LighthouseUpload(
                        client, new(2, new Dictionary<int, StationGeometry>(), new Dictionary<int, StationCalibration>())).Steps()));
            }

            link.Inject(bytes, toDrone: count % 7 == 0);
            client.Poll(client.Now + 0.001);
            Assert.True(float.IsFinite(client.Telemetry.Position.LengthSquared() + client.Telemetry.Velocity.LengthSquared()));
            Assert.InRange(client.Telemetry.LinkQuality, 0, 1.001);
        });
    }

    [Fact]
    public void AfterAnyNoiseTheUartFindsTheNextFrames()
    {
        var good = CpxFrames.ForUart(CpxFrames.Wrap(Requests.LogReset, new byte[40]), new byte[50]).ToArray();
        var samples = Vectors.All.GetProperty("cpx_uart").GetProperty("frames").EnumerateArray()
            .Select(frame => Convert.FromHexString(frame.Text("hex")));
        Fuzz.Run([.. samples], cases: 50_000, noise =>
        {
            ReadOnlySpan<byte> stream = [.. noise, .. Enumerable.Repeat(good, 20).SelectMany(frame => frame)];
            byte[] last = [];
            for (; CpxFrames.TryReadUart(stream, out var body, out var consumed); stream = stream[consumed..])
            {
                Assert.InRange(consumed, 2, stream.Length);
                last = CpxFrames.Unwrap(body).ToArray();
            }

            Assert.True(stream.IsEmpty && last.SequenceEqual(Requests.LogReset.Bytes));
        });
    }

    private sealed class NoisyLink : ILink
    {
        private readonly VirtualDrone _drone = new(default, new() { LinkDelaySeconds = 0 }, seed: 1);
        private CrtpPacket? _noise;

        public string? Trouble => null;

        public void Inject(byte[] bytes, bool toDrone)
        {
            _noise = CrtpPacket.TryParse(bytes, out var packet) ? packet : null;
            if (toDrone && _noise is not null)
            {
                _drone.Send(packet);
            }
        }

        public void Pump(double now) => _drone.Pump(now);

        public void Send(in CrtpPacket packet) => _drone.Send(packet);

        public bool TryReceive(out CrtpPacket packet)
        {
            (var noise, _noise) = (_noise, null);
            packet = noise ?? default;
            return noise is not null || _drone.TryReceive(out packet);
        }

        public void Dispose() => _drone.Dispose();
    }
}
