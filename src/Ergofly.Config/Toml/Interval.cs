namespace Ergofly.Config;

/// <summary>The values that a number may take, ends included. An infinite end admits inf; NaN is never inside.</summary>
internal readonly record struct Interval(double Min, double Max, string Unit = "")
{
    /// <summary>Far beyond any real room, and near enough for float32 to resolve a millimetre.</summary>
    public static Interval Coordinate => new(-10_000, 10_000, "metres");

    public static Interval Length => new(0.001, 10_000, "metres");

    public bool Contains(double value) => value >= Min && value <= Max;

    public override string ToString() =>
        (double.IsInfinity(Min) ? "of any size, or inf or -inf" : double.IsFinite(Max) ? $"from {Min:0.#########} to {Max:0.#########}"
            : $"of at least {Min:0.#########}, or inf") + (Unit.Length > 0 ? $" ({Unit})" : "");
}
