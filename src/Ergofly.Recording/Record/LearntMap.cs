namespace Ergofly.Recording;

/// <summary>What a flight has learnt of its sensor's field so far. It is used again.</summary>
public sealed class LearntMap(int mostPoints, int mostSamples)
{
    public double Time { get; set; }

    /// <summary>The grid's cells fill the workspace, and run along x first, then y, then z.</summary>
    public (int Columns, int Rows, int Layers) Shape { get; set; }

    public List<float> Means { get; } = new(mostPoints);

    public List<float> Deviations { get; } = new(mostPoints);

    /// <summary>Those that the model holds: x, y, z and the value of each.</summary>
    public List<float> Samples { get; } = new(4 * mostSamples);

    internal static McapSchema Schema { get; } = FieldDefinition.SchemaOf("ergofly/Map", fields => new LearntMap(0, 0).Visit(ref fields));

    internal void Visit<T>(ref T fields)
        where T : IFields, allows ref struct
    {
        Time = fields.Number("t", Time);
        Shape = (fields.Number("columns", Shape.Columns), fields.Number("rows", Shape.Rows), fields.Number("layers", Shape.Layers));
        fields.Numbers("means", Means);
        fields.Numbers("deviations", Deviations);
        fields.Numbers("samples", Samples);
    }
}
