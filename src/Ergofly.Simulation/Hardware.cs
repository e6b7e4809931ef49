namespace Ergofly.Simulation;

/// <summary>What outlives a reboot of the firmware.</summary>
internal sealed record Hardware(Airframe Airframe, Battery Battery, LighthouseEstimator Estimator);
