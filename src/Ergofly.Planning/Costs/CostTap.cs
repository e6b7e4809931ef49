namespace Ergofly.Planning;

/// <summary>Adds nothing. Placed among the terms of a cost, it notes what those before it have added up to.</summary>
internal sealed class CostTap(int count) : IPathCost
{
    private readonly float[] _sums = new float[count];

    public float this[int path] => _sums[path];

    public void AddTo(PathSet paths) => paths.Costs.CopyTo(_sums);
}

/// <summary>What a path's cost is made of, in metres of progress.</summary>
public readonly record struct CostTerms(float Ergodic, float Obstacles, float Walls, float Guide);
