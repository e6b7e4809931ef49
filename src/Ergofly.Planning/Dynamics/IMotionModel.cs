namespace Ergofly.Planning;

/// <summary>
/// One step of a vehicle's motion, and its adjoint. The state begins with the position, one value per axis of the workspace.
/// Each control runs from -1 to 1. <see cref="ModelDynamics"/> makes whole paths of it.
/// </summary>
public interface IMotionModel
{
    /// <summary>The names of the state's values after the position.</summary>
    IReadOnlyList<string> ExtraStates { get; }

    int ControlCount { get; }

    /// <summary>True if the controls are the axes of one vector, whose length is then kept to 1.</summary>
    bool ControlsFormAVector { get; }

    /// <summary>Writes the values after the position at the start.</summary>
    void Begin(Span<float> extraStates);

    void Advance(ReadOnlySpan<float> state, ReadOnlySpan<float> control, float seconds, Span<float> after);

    /// <summary>From the cost's gradient by the state after a step, writes its gradients by the state before and by the control.</summary>
    void Adjoint(
        ReadOnlySpan<float> state, ReadOnlySpan<float> control, float seconds, ReadOnlySpan<float> byAfter, Span<float> byState,
        Span<float> byControl);
}
