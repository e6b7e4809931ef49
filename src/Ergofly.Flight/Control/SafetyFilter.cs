using System.Runtime.CompilerServices;
using Ergofly.Planning;

namespace Ergofly.Flight;

/// <summary>The box that the drone's centre must stay in. Sides that do not apply are infinite.</summary>
internal readonly record struct Fence(Vector3 Min, Vector3 Max)
{
    /// <summary>How far outside a point is, on each axis; negative inside.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector3 Beyond(Vector3 point) => Vector3.MaxNative(Min - point, point - Max);
}

/// <summary>
/// The last word before the link. A velocity passes only if flying it for a moment and then braking to a stop, simulated with
/// the drone's lag and acceleration limit, stays inside the fence and clear of every obstacle. Otherwise the nearest velocity
/// that does pass is flown; and if none does, the one that intrudes least. It assumes nothing about where a velocity came from.
/// </summary>
internal sealed class SafetyFilter
{
    /// <summary>A velocity is held this long in the test, so setpoints may also be this late without harm.</summary>
    private const float ShortHoldSeconds = 0.15f;

    /// <summary>Tried where something moves, since stopping in its way is no escape and flying on may be.</summary>
    private const float LongHoldSeconds = 0.7f;

    /// <summary>Moving obstacles are looked at this far ahead, and their drift is allowed for over the first part of it.</summary>
    private const float ForesightSeconds = 0.9f, DriftSeconds = 0.4f;

    /// <summary>A drone that finds itself inside a margin, after a jump of its estimate, must be out again in this time.</summary>
    private const float RecoverySeconds = 1;

    /// <summary>Braking is tested with this share of the acceleration, so that there is some left when the model is wrong.</summary>
    private const float BrakingShare = 0.75f;
    private const float SettleSeconds = 0.5f;
    private const float GovernorSeconds = 0.1f, GovernorGain = 3;

    /// <summary>An estimate that coasts without a fix errs in velocity by up to about this many times its error in position.</summary>
    private const float DriftPerSecond = 5;
    private const int Refinements = 4;

    private static readonly Vector3[] FlatDirections =
        [.. Enumerable.Range(0, 16).Select(i => new Vector3(float.CosPi(i / 8f), float.SinPi(i / 8f), 0))];

    private static readonly Vector3[] SpaceDirections =
    [
        .. Enumerable.Range(0, 27).Where(i => i != 13).Select(i => Vector3.Normalize(new(i % 3 - 1, i / 3 % 3 - 1, i / 9 - 1))),
    ];

    private readonly Vector3[] _directions;
    private readonly bool _flat;
    private readonly Threat[] _threats;
    private readonly Partition[] _partitions = new Partition[FlightSettings.MostDrones];
    private ResponseModel _model;
    private ResponseModel _braking;
    private MotionLimits _limits;
    private float _deceleration;
    private float _clearance;
    private float _stepSeconds;
    private int _threatCount, _partitionCount;
    private bool _anyMoves;
    private MotionState _state;
    private Fence _fence;
    private Vector3 _fenceSlack;
    private float _brakeSeconds;
    private float _speedCap;

    /// <param name="flat">Evade sideways only.</param>
    public SafetyFilter(bool flat, int obstacleCapacity)
    {
        _flat = flat;
        _directions = flat ? FlatDirections : SpaceDirections;
        _threats = new Threat[obstacleCapacity];
    }

    /// <summary>By how much, in m/s, the last call changed the velocity.</summary>
    public float Correction { get; private set; }

    /// <param name="clearance">From the drone's centre to any surface.</param>
    public void Retune(MotionLimits limits, float clearance)
    {
        _limits = limits;
        _clearance = clearance;

        // Steps of 6 cm at most cannot pass through an obstacle and its clearance unseen.
        _stepSeconds = Math.Clamp(0.06f / limits.Speed, 0.01f, 0.05f);
        _deceleration = BrakingShare * MathF.Min(limits.Acceleration, ResponseModel.HighestAcceleration);
        _model = new ResponseModel(_stepSeconds, limits.Acceleration);
        _braking = new ResponseModel(_stepSeconds, _deceleration);
    }

    /// <param name="doubt">How much less certain than usual the position is, in metres. It lowers the top speed.</param>
    /// <returns>The velocity setpoint to send.</returns>
    public Vector3 Apply(Vector3 wanted, in MotionState state, Surroundings around, in Fence fence, float doubt = 0)
    {
        // The firmware's integrators overshoot after a hard turn, so the cap gives way by more than any excess that is coming.
        var excess = MathF.Max((state.Velocity + (state.Acceleration * GovernorSeconds)).Length() - _limits.Speed, 0);
        _speedCap = MathF.Max(_limits.Speed - (GovernorGain * excess) - (DriftPerSecond * doubt), _limits.Speed / 2);
        wanted = wanted.IsFinite() ? wanted.AtMost(_speedCap) : Vector3.Zero;
        GatherThreats(state, around, fence);
        var intrusion = Intrusion(wanted, float.PositiveInfinity);
        var velocity = intrusion > 0 ? Evade(wanted, intrusion) : wanted;
        Correction = Vector3.Distance(velocity, wanted);
        return _model.SetpointFor(velocity, state);
    }

    /// <summary>Where the braking that this filter counts on would end.</summary>
    public Vector3 StoppingPoint(MotionState state)
    {
        for (var left = BrakingSeconds(state.Velocity.Length()); left > 0; left -= _stepSeconds)
        {
            state = _model.Step(state, _braking.SetpointFor(Vector3.Zero, state));
        }

        return state.Position;
    }

    /// <summary>A speed far over the limit is a fault of the estimate, and must not make the simulation endless.</summary>
    private float BrakingSeconds(float speed) => (MathF.Min(speed, _limits.Speed + 4) / _deceleration) + SettleSeconds;

    private void GatherThreats(in MotionState state, Surroundings around, in Fence fence)
    {
        var speed = MathF.Max(_limits.Speed, state.Velocity.Length());
        _state = state;
        _fence = fence;
        _fenceSlack = Vector3.Max(fence.Beyond(state.Position), Vector3.Zero);
        _brakeSeconds = BrakingSeconds(speed);
        var reach = _clearance + (speed * (LongHoldSeconds + (_brakeSeconds / 2)));
        _partitionCount = 0;
        foreach (var partition in around.Partitions)
        {
            if (partition.Limit - Vector3.Dot(partition.Normal, state.Position) < reach)
            {
                _partitions[_partitionCount++] = partition;
            }
        }

        _threatCount = 0;
        _anyMoves = false;
        foreach (ref readonly var obstacle in around.Solid)
        {
            var distance = obstacle.Distance(state.Position);
            if (distance < reach + ((obstacle.Velocity.Length() + obstacle.Drift) * ForesightSeconds))
            {
                _threats[_threatCount++] = new Threat(obstacle, MathF.Max(_clearance - distance, 0));
                if (obstacle.Moves)
                {
                    _anyMoves = true;
                }
            }
        }
    }

    private Vector3 Evade(Vector3 wanted, float intrusion)
    {
        var best = (Velocity: wanted, Intrusion: intrusion);
        var rest = _flat ? new Vector3(0, 0, wanted.Z) : Vector3.Zero;
        Consider(Vector3.Zero, wanted, ref best);
        foreach (var share in (ReadOnlySpan<float>)[0.15f, 0.4f, 0.7f, 1f])
        {
            foreach (var direction in _directions)
            {
                var step = direction * (share * _limits.Speed);
                Consider(wanted + step, wanted, ref best);
                Consider(rest + step, wanted, ref best);
            }
        }

        var refused = wanted;
        for (var round = 0; round < Refinements && best.Intrusion == 0; round++)
        {
            var between = (best.Velocity + refused) / 2;
            Consider(between, wanted, ref best);
            if (best.Velocity != between)
            {
                refused = between;
            }
        }

        return best.Velocity;
    }

    private void Consider(Vector3 velocity, Vector3 wanted, ref (Vector3 Velocity, float Intrusion) best)
    {
        velocity = velocity.AtMost(_speedCap);
        if (best.Intrusion == 0 && Vector3.DistanceSquared(velocity, wanted) >= Vector3.DistanceSquared(best.Velocity, wanted))
        {
            return;
        }

        var intrusion = Intrusion(velocity, best.Intrusion);
        if (intrusion == 0 || intrusion < best.Intrusion)
        {
            best = (velocity, intrusion);
        }
    }

    /// <summary>Zero if the velocity is safe. Work stops once the result is known to exceed <paramref name="enough"/>.</summary>
    private float Intrusion(Vector3 velocity, float enough)
    {
        var stopping = Simulate(velocity, ShortHoldSeconds, enough);
        return stopping > 0 && _anyMoves ? MathF.Min(stopping, Simulate(velocity, LongHoldSeconds, MathF.Min(stopping, enough))) : stopping;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private float Simulate(Vector3 velocity, float holdSeconds, float enough)
    {
        var state = _state;
        var sum = 0f;
        for (var time = _stepSeconds; time < holdSeconds + _brakeSeconds && sum <= enough; time += _stepSeconds)
        {
            var holding = time < holdSeconds + (_stepSeconds / 2);
            state = _model.Step(state, holding ? _model.SetpointFor(velocity, state) : _braking.SetpointFor(Vector3.Zero, state));

            // An intrusion that is already there is tolerated while it is being undone: the drone cannot leap out.
            var tolerated = Math.Clamp(2 - (2 * time / RecoverySeconds), 0, 1);
            var depths = Vector3.MaxNative(_fence.Beyond(state.Position) - (_fenceSlack * tolerated), Vector3.Zero).LengthSquared();
            foreach (ref readonly var partition in _partitions.AsSpan(0, _partitionCount))
            {
                var depth = Vector3.Dot(partition.Normal, state.Position) - partition.Limit - (partition.Slack * tolerated);
                depths += depth > 0 ? depth * depth : 0;
            }

            foreach (ref readonly var threat in _threats.AsSpan(0, _threatCount))
            {
                ref readonly var obstacle = ref threat.Obstacle;
                if (time <= ForesightSeconds || !obstacle.Moves)
                {
                    var keep = _clearance + (obstacle.Drift * MathF.Min(time, DriftSeconds)) - (threat.Slack * tolerated);
                    var depth = keep - obstacle.Distance(state.Position - (obstacle.Velocity * time));
                    depths += depth > 0 ? depth * depth : 0;
                }
            }

            // What is near in time is more certain, and leaves less chance to mend.
            sum += depths / (0.2f + time);
        }

        return sum;
    }

    private readonly struct Threat(Obstacle obstacle, float slack)
    {
        public readonly Obstacle Obstacle = obstacle;
        public readonly float Slack = slack;
    }
}
