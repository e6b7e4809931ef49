using Ergofly.Crazyflie;
using Ergofly.Flight;

namespace Ergofly.Daemon;

/// <summary>
/// Finds out whether each drone is flying, and has those that are land themselves. All are served together, so none waits for another.
/// </summary>
public sealed class Rescue(IReadOnlyList<LinkAddress> addresses, bool feedWatchdog, TextWriter output)
{
    public ExitCode Run()
    {
        var groups = addresses.GroupBy(LinkGroups.Of)
            .Select(group => Task.Factory.StartNew(() => Serve(group), TaskCreationOptions.LongRunning)).ToList();
        var drones = groups.SelectMany(group => group.GetAwaiter().GetResult()).ToList();
        drones.ForEach(drone => output.WriteLine($"{drone.Address}: {drone.Verdict}"));
        return drones.Exists(drone => drone.IsUnreached) ? ExitCode.NoLink : ExitCode.Done;
    }

    private List<Stray> Serve(IEnumerable<LinkAddress> group)
    {
        using var usb = new UsbDevices();
        var clock = new MonotonicClock();
        var drones = group.Select(address => new Stray(address, usb, feedWatchdog)).ToList();
        for (var now = clock.Now; drones.Exists(drone => drone.Verdict is null); now = clock.Now)
        {
            drones.ForEach(drone => drone.Step(clock.Now));
            clock.SleepUntil(now + 0.001);
        }

        drones.ForEach(drone => drone.Dispose());
        return drones;
    }

    private sealed class Stray(LinkAddress address, UsbDevices usb, bool feedWatchdog) : IDisposable
    {
        /// <summary>By then the firmware's own timeout has long since run out.</summary>
        private const double PatienceSeconds = 4;

        /// <summary>
        /// The firmware goes on calling itself flying for 2 s after a landing. A drone this low and still is not asked to land again.
        /// </summary>
        private const float RestingMetres = 0.06f, RestingSpeed = 0.1f;

        private readonly OnBoardLanding _landing = new();
        private DroneClaim? _claim;
        private CrazyflieClient? _client;
        private Procedure? _connecting;
        private Func<double, bool>? _finishing;
        private bool _askedOwner;
        private double _nextFeed;

        public LinkAddress Address => address;

        public string? Verdict { get; private set; }

        public bool IsUnreached { get; private set; }

        public void Step(double now)
        {
            if (Verdict is not null || (_client ??= Claim(now)) is not { } client)
            {
                return;
            }

            client.Poll(now);
            if (_finishing is not null)
            {
                FeedWatchdog(client, now);
                Verdict = _finishing(now) ? Describe(client.Telemetry) : null;
            }
            else if (double.IsFinite(client.Telemetry.PoseTime))
            {
                Begin(client, now);
            }
            else if (now > PatienceSeconds)
            {
                (Verdict, IsUnreached) = ($"no link: {_connecting?.Failure?.Message ?? client.Link.Trouble ?? "no answer"}", true);
            }
            else if (_connecting is null or { Failure: not null })
            {
                _connecting = client.Start(client.Connect(withParams: false));
            }
        }

        public void Dispose()
        {
            _client?.Link.Dispose();
            _claim?.Dispose();
        }

        private static string Describe(in Telemetry telemetry) =>
            telemetry.Has(SupervisorStatus.Locked) ? "down, and locked. Switch it off and on"
            : telemetry.Has(SupervisorStatus.Flying) ? "told to land, but that is not confirmed"
            : "landed";

        private CrazyflieClient? Claim(double now)
        {
            if ((_claim = DroneClaim.TryTake(address)) is not null)
            {
                return Open();
            }

            // Taking over from a daemon that is well would only set two pilots against each other.
            Verdict = !_askedOwner && DroneClaim.AskOwnerToLand(address) ? "its daemon is running, and has been told to land" : null;
            (_askedOwner, IsUnreached) = (true, now > PatienceSeconds);
            Verdict ??= IsUnreached ? "another process holds it" : null;
            return null;
        }

        /// <summary>One drone that cannot be reached must not cost the others their rescue.</summary>
        private CrazyflieClient? Open()
        {
            try
            {
                // The slowest poses, so that a full radio has turns left for the answers that matter.
                return new CrazyflieClient(address.Open(usb), new TocCache(Folders.Cache)) { Plan = new(PoseMilliseconds: 40) };
            }
            catch (CrazyflieException failure)
            {
                (Verdict, IsUnreached) = ($"no link: {failure.Message}", true);
                return null;
            }
        }

        private void Begin(CrazyflieClient client, double now)
        {
            var telemetry = client.Telemetry;
            if (!telemetry.Has(SupervisorStatus.Flying))
            {
                Verdict = "on the ground";
            }
            else if (MathF.Abs(telemetry.Position.Z) < RestingMetres && telemetry.Velocity.Length() < RestingSpeed)
            {
                _finishing = StopOnFloor(client, now);
            }
            else
            {
                _landing.Begin(client, telemetry.Position.Z, floor: 0);
                _finishing = _ =>
                {
                    _landing.Step(client);
                    return _landing.IsOver(client);
                };
            }
        }

        private static Func<double, bool> StopOnFloor(CrazyflieClient client, double started)
        {
            var next = started;
            return now =>
            {
                if (now >= next)
                {
                    client.Link.Send(Commands.StopSetpoint);
                    client.Link.Send(Commands.NotifySetpointsStop);
                    next = now + 0.05;
                }

                return !client.Telemetry.Has(SupervisorStatus.Flying) || now - started > PatienceSeconds;
            };
        }

        private void FeedWatchdog(CrazyflieClient client, double now)
        {
            if (feedWatchdog && now >= _nextFeed)
            {
                client.Link.Send(client.Commands.FeedWatchdog);
                _nextFeed = now + 0.1;
            }
        }
    }
}
