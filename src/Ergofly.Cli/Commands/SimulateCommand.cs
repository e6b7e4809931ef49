using System.CommandLine;
using Ergofly.Flight;

namespace Ergofly.Cli;

internal static class SimulateCommand
{
    public static Command Create()
    {
        var command = new ConfigCommand("simulate", "Flies the mission on a virtual drone and a virtual clock, as fast as it can.");
        var (folder, seed) = (ConfigCommand.OutOption(required: true), ConfigCommand.SeedOption());
        return command.Does(
            (parsed, output) => Run(command.Load(parsed), parsed.GetRequiredValue(folder), parsed.GetValue(seed), output), folder, seed);
    }

    private static ExitCode Run(Scenario scenario, string folder, int? seed, TextWriter output)
    {
        if (double.IsInfinity(scenario.Flight.SearchSeconds) && double.IsInfinity(scenario.Simulation.Drone.BatterySeconds))
        {
            throw new InputException(
                $"{scenario.Path}: mission.duration: an endless mission cannot be simulated. Add --set mission.duration=600.");
        }

        if (scenario.Sensor is not null && scenario.Simulation.Drone.Sensor is null)
        {
            throw new InputException(
                $"{scenario.Path}: sim.sensor.file: the virtual sensor needs a terrain to measure, and sensor.variable must name a log variable.");
        }

        using var logging = Logging.Create(scenario.Log.Level, mayDrop: false);

        // A simulation neither depends on what the daemon has been fed and has saved, nor touches it.
        var flight = scenario.Flight.WithoutFeed();
        using var rig = new FlightRig(scenario with { Flight = flight, Feed = null, CoveragePath = null }, isSimulated: true,
            seed ?? scenario.Simulation.Seed, new Outputs(folder), logging);
        using var signals = new StopSignals(() => rig.Submit(Request.Land));
        new VirtualFlight(rig).FlyMission(signals.Token);
        return rig.Recorder.Conclude(output).ToExitCode();
    }
}
