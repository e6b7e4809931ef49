namespace Ergofly.Planning;

/// <summary>One term of the objective.</summary>
public interface IPathCost
{
    /// <summary>Adds this term to each of <see cref="PathSet.Costs"/>, and its gradient to <see cref="PathSet.Gradient"/>.</summary>
    void AddTo(PathSet paths);
}
