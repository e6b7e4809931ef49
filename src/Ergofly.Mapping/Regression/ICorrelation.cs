namespace Ergofly.Mapping;

/// <summary>A kernel with 1 on its diagonal, over the samples that it was made for. It does not allocate.</summary>
internal interface ICorrelation
{
    Parameters Parameters { get; }

    /// <summary>A sample has been added or moved.</summary>
    void Place(int index);

    /// <summary>Takes up the parameters and samples, and clears the gradient.</summary>
    void Prepare();

    /// <summary>Between a sample and those up to itself.</summary>
    void Row(int index, Span<double> row);

    /// <summary>Adds the gradient of a weighted sum of that row.</summary>
    void AddGradient(int index, ReadOnlySpan<double> weights);

    /// <summary>After the last row.</summary>
    void FinishGradient();

    /// <summary>Row i becomes the correlation of sample i with each of a panel of other points.</summary>
    void Cross(PointSet points, Matrix rows);
}
