namespace Ergofly.Flight;

/// <summary>Says whether the solver may go on. In real time this is a deadline; in simulation there is none.</summary>
public interface ISolverBudget
{
    bool AllowsAnotherIteration();
}

/// <summary>Counts another budget's answers, which are the only way in which the wall clock gets into a tick.</summary>
internal sealed class CountedBudget : ISolverBudget
{
    private ISolverBudget? _budget;
    private int _granted;
    private bool _ranOut;

    /// <inheritdoc cref="TickInput.Grants"/>
    public int Grants => _ranOut ? _granted : -1;

    public CountedBudget Begin(ISolverBudget? budget)
    {
        _budget = budget;
        _granted = 0;
        _ranOut = false;
        return this;
    }

    public bool AllowsAnotherIteration()
    {
        if (_ranOut || _budget?.AllowsAnotherIteration() == false)
        {
            _ranOut = true;
            return false;
        }

        _granted++;
        return true;
    }
}
