using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Text;

namespace Ergofly.Cli.Tests;

/// <summary>The published program as a service: killed, frozen, starved and flooded.</summary>
[Collection(nameof(RealTime))]
public class ServiceTests
{
    [Theory]
    [InlineData("KILL", "7", false)]
    [InlineData("STOP", "12", true)]
    public void RescueLandsWhatADeadOrFrozenDaemonLeftInTheAir(string signal, string protocol, bool radio)
    {
        using var lab = new EmulatedLab("--protocol", protocol, "--set", "obstacle=[]");
        var uri = radio ? EmulatedLab.RadioUri : lab.UdpUri;
        Assert.EndsWith("on the ground\n", lab.Run("rescue", uri, []).Output);
        using var daemon = lab.Start("run", uri, ["--fly"]);
        daemon.WaitForLog("search metric=");
        Assert.Contains("Another Ergofly process", lab.Run("run", uri, ["--fly"]).Errors);
        daemon.Signal(signal);

        // The config has been broken meanwhile, as it is when a daemon dies of it.
        var halfTyped = radio ? "\n[[drone]]\nuri = \"radio://0/x" : "";
        var rescue = lab.Run("rescue", lab.Folder.Write("broken.toml", $"[[drone]]\nuri = \"{uri}\"\nmax_speed = fast{halfTyped}"));
        Assert.Equal((radio ? 2 : 0, $"{uri}: landed\n"), (rescue.Code, rescue.Output));
        lab.Truth().AssertLandedUnlocked();
    }

    [Fact]
    public async Task SystemdHearsReadyWatchdogReloadingAndStopping()
    {
        using var lab = new EmulatedLab();
        using var notify = new Socket(AddressFamily.Unix, SocketType.Dgram, ProtocolType.Unspecified) { ReceiveTimeout = 60_000 };
        notify.Bind(new UnixDomainSocketEndPoint(lab.Folder["notify"]));
        lab.Environment.AddRange(("NOTIFY_SOCKET", lab.Folder["notify"]), ("WATCHDOG_USEC", "400000"), ("JOURNAL_STREAM", "1:1"));
        using var heard = new System.Collections.Concurrent.BlockingCollection<string>();
        var listener = Task.Run(() =>
        {
            for (var (buffer, text) = (new byte[1024], ""); text != "end";)
            {
                heard.Add(text = Encoding.UTF8.GetString(buffer, 0, notify.Receive(buffer)));
            }
        });
        string Await(string start) =>
            Enumerable.Range(0, 1000).Select(_ => heard.TryTake(out var text, 60_000) ? text : throw new TimeoutException())
                .First(text => text.StartsWith(start, StringComparison.Ordinal));

        using var daemon = lab.Start("run", "sim://", ["--set", "sim.fault=[{kind='control_stall',at=1,duration=2}]"]);
        Await("READY=1");
        Await("WATCHDOG=1\nSTATUS=cf1: ground");
        Assert.Equal(
            UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.GroupRead | UnixFileMode.GroupWrite,
            File.GetUnixFileMode(Assert.Single(Directory.GetFiles(lab.Folder.Root, "ctl.sock", SearchOption.AllDirectories))));
        daemon.Signal("HUP");
        Assert.Matches(@"MONOTONIC_USEC=\d+", Await("RELOADING=1"));
        Await("READY=1");

        // The watchdog goes unfed while the loop stalls, so the first word after the take-off's is of the landing.
        lab.Run("ctl", "start");
        daemon.WaitForLog("<3>cf1: the control loop has stalled");
        while (heard.Count > 0)
        {
            heard.Take();
        }

        Assert.Contains("control_stalled", Await("WATCHDOG=1"));
        daemon.Signal("TERM");
        Await("STOPPING=1");
        daemon.Finish().Json.AssertLandedUnlocked();
        notify.SendTo("end"u8, new UnixDomainSocketEndPoint(lab.Folder["notify"]));
        await listener;
    }

    [Fact]
    public void ABlockedStderrAndAFullDiskDoNotDisturbTheFlight()
    {
        using var lab = new EmulatedLab();
        Directory.CreateDirectory(lab.Folder["run"]);
        Array.ForEach(["trace.csv", "obstacles.csv", "summary.json", "saved.json.new"], name =>
            File.CreateSymbolicLink(lab.Folder[$"run/{name}"], "/dev/full"));

        // Nobody reads the pipe, and it is filled before the daemon starts.
        string[] command =
        [
            "-c", "head -c 65536 /dev/zero >&2; exec \"$@\"", "sh", Repository.PathOf("out/ergofly"), "run", EmulatedLab.Config, "--fly",
            "--out", lab.Folder["run"],
            "--socket", lab.Folder["s"], "--set", $"drone.cf1.uri={lab.UdpUri}", "--set", "mission.duration=2", "--set",
            $"mission.coverage_file={lab.Folder["run/saved.json"]}",
        ];
        var start = new ProcessStartInfo("sh", command)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { ["XDG_CACHE_HOME"] = lab.Folder.Root }
        };
        using var daemon = Process.Start(start)!;
        Assert.True(daemon.WaitForExit(TimeSpan.FromMinutes(2)));
        Assert.Equal("completed", new Result(daemon.ExitCode, daemon.StandardOutput.ReadToEnd(), "").Json.Text("outcome"));
        lab.Truth().AssertLandedUnlocked();
    }

    [Fact]
    public async Task ReloadsAndABusyFeedCostTheControlThreadNothing()
    {
        using var folder = new TempFolder();
        using var stop = new CancellationTokenSource();
        var (port, text) = (NativeProcess.FreePort(), File.ReadAllText(EmulatedLab.Config));
        var sender = Task.Run(() =>
        {
            using var udp = new UdpClient(new IPEndPoint(IPAddress.Loopback, 0));
            for (var seq = 0; !stop.IsCancellationRequested; seq++, Thread.Sleep(1))
            {
                var json = seq % 10 == 0 ? "{\"obstacles\": [NaN"
                    : $$"""{"seq": {{seq}}, "obstacles": [{"id": 1, "shape": "sphere", "center": [2.5, 2.5, 1], "radius": 0.1}]}""";
                udp.Send(Encoding.UTF8.GetBytes(json), new IPEndPoint(IPAddress.Loopback, port));
            }
        });
        using var daemon = new NativeProcess(folder, ["run", folder.Write("c.toml", text), "--fly", "--set", $"feed.port={port}"]);
        daemon.WaitForLog("search begins");
        for (var i = 0; i < 30; i++)
        {
            folder.Write("c.toml", text.Replace("radius = 0.25", $"radius = {0.22 + (0.001 * i):F3}"));
            Assert.Contains("obstacle.3.radius", NativeProcess.Run(folder, "ctl", "reload").Output);
        }

        var counts = NativeProcess.Run(folder, "ctl", "status", "--json").Json.GetProperty("feed");
        Assert.True(counts.Number("accepted") > 100 && counts.Number("malformed") > 10);
        Assert.Equal(0, NativeProcess.Run(folder, "ctl", "land").Code);
        var summary = daemon.Finish().Json;
        await stop.CancelAsync();
        await sender;
        Assert.Equal(("interrupted", 0), (summary.Text("outcome"), summary.Number("control_allocated_bytes")));
    }
}
