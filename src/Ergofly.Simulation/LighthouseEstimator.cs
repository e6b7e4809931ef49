using Ergofly.Planning;

namespace Ergofly.Simulation;

/// <summary>
/// What the on-board estimator believes. Its errors follow a recorded Lighthouse flight: a wandering bias of about 15 mm,
/// millimetre jitter, and ten gaps a minute in which the estimate drifts, to jump back when tracking resumes.
/// </summary>
internal sealed class LighthouseEstimator(float noise, Random random)
{
    public const float StepSeconds = 0.01f;

    private const float BiasMetres = 0.008f;
    private const float BiasSeconds = 8;
    private const float JitterMetres = 0.0006f;
    private const float VelocityNoise = 0.008f;
    private const float GapsPerSecond = 10f / 60;
    private const float DriftAcceleration = 0.12f;
    private const float SettledVariance = 3e-5f;

    private Vector3 _bias = random.NextGaussian3() * BiasMetres;
    private Vector3 _velocityNoise;
    private Vector3 _drift;
    private Vector3 _driftVelocity;
    private Vector3 _driftAcceleration;
    private float _gapLeft;
    private float _blindSeconds;

    public Vector3 Position { get; private set; }

    public Vector3 Velocity { get; private set; }

    public float Variance { get; private set; } = SettledVariance;

    /// <summary>Added to the position, as by a reflection or a base station that was bumped.</summary>
    public Vector3 Offset { get; set; }

    /// <summary>How far, in radians, the drone is wrong about which way it faces.</summary>
    public float HeadingError { get; set; }

    /// <summary>No light reaches the deck.</summary>
    public bool IsOccluded { get; set; }

    /// <summary>Takes the place of the made-up errors.</summary>
    public RecordedError? Recorded { get; set; }

    /// <summary>The firmware reports over 200 ms windows, so shorter gaps do not show.</summary>
    public bool SeesBaseStations => (_gapLeft <= 0 && !IsOccluded) || _blindSeconds < 0.2f;

    /// <summary>The filter starts over at the origin with no confidence, and finds the drone within a few tenths of a second.</summary>
    public void Reset() => (_drift, _driftVelocity, Variance) = (-Position, default, 100);

    /// <param name="blind">No base station can be used, for as long as that lasts.</param>
    public void Step(Airframe airframe, bool blind)
    {
        _bias = Wander(_bias, BiasMetres, BiasSeconds);
        _velocityNoise = Wander(_velocityNoise, VelocityNoise, 0.05f);
        if (_gapLeft <= 0 && !airframe.IsOnFloor && noise > 0 && random.NextSingle() < GapsPerSecond * StepSeconds)
        {
            // At least 0.25 s, a tenth of them over 0.5 s, and none over 0.83 s.
            _gapLeft = MathF.Min(0.25f - (0.11f * MathF.Log(1 - random.NextSingle())), 0.83f);
        }

        _gapLeft = Recorded is { } recorded ? (recorded.IsInGap ? StepSeconds : 0) : _gapLeft;
        if (_gapLeft > 0 || blind || IsOccluded)
        {
            _driftAcceleration = _blindSeconds == 0 ? random.NextGaussian3() * (DriftAcceleration * noise) : _driftAcceleration;
            _gapLeft -= StepSeconds;
            _blindSeconds += StepSeconds;
            _driftVelocity += Recorded is null ? _driftAcceleration * StepSeconds : default;
            _drift += Recorded is null ? _driftVelocity * StepSeconds : default;
            Variance += 0.02f * _blindSeconds * _blindSeconds * StepSeconds;
        }
        else
        {
            _blindSeconds = 0;
            _drift = _drift.LengthSquared() < 1e-12f ? default : _drift * 0.6f;
            _driftVelocity = _driftVelocity.LengthSquared() < 1e-12f ? default : _driftVelocity * 0.85f;
            Variance = SettledVariance + ((Variance - SettledVariance) * 0.85f);
        }

        var error = _drift + ((_bias + (random.NextGaussian3() * JitterMetres)) * noise);
        if (Recorded is { Error: var played })
        {
            // In a gap the error grows because the velocity is wrong.
            _driftVelocity = _blindSeconds > 0 ? Vector3.Lerp(_driftVelocity, (played - _drift) / StepSeconds, 0.1f) : _driftVelocity;
            error = _drift = played;
        }

        Position = airframe.Position + error + Offset;
        Velocity = airframe.Velocity + _driftVelocity + (_velocityNoise * noise);
    }

    /// <summary>One step of an Ornstein-Uhlenbeck process.</summary>
    private Vector3 Wander(Vector3 value, float deviation, float seconds) =>
        (value * (1 - (StepSeconds / seconds))) + (random.NextGaussian3() * (deviation * MathF.Sqrt(2 * StepSeconds / seconds)));
}
