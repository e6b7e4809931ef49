using System.Text.Json;

namespace Ergofly.Recording;

/// <summary>Snapshots over time, in bounded memory: when they outgrow their budget, every second one goes.</summary>
/// <param name="budget">Numbers in all. With 0, only the newest snapshot is kept.</param>
internal sealed class Snapshots(int budget)
{
    private List<(double Time, float[][] Rows)> _kept = [];
    private (double Time, float[][] Rows)? _newest;
    private long _size, _offered, _stride = 1;

    /// <summary>This one is also kept for as long as it is the newest.</summary>
    public void Keep(double time, float[][] rows)
    {
        _newest = (time, rows);
        Offer(time, () => rows);
    }

    /// <param name="make">Called only if the snapshot is wanted.</param>
    public void Offer(double time, Func<float[][]> make)
    {
        if (budget == 0)
        {
            _kept = [(time, make())];
        }
        else if (_offered++ % _stride == 0)
        {
            _kept.Add((time, make()));
            _size += Size(_kept[^1].Rows);
        }

        if (_size > budget && _kept.Count > 2)
        {
            _kept = [.. _kept.Where((_, index) => index % 2 == 0)];
            (_size, _stride) = (_kept.Sum(snapshot => Size(snapshot.Rows)), 2 * _stride);
        }
    }

    /// <param name="scale">Values are multiplied by this, and written as whole numbers. With 1, they keep five digits.</param>
    public void Write(Utf8JsonWriter json, string name, int scale)
    {
        json.WriteStartArray(name);
        foreach (var (time, rows) in _newest is { } newest && _kept[^1] != newest ? _kept.Append(newest) : _kept)
        {
            json.WriteStartObject();
            json.WriteNumber("t", Math.Round(time, 2));
            json.WriteNumber("scale", scale);
            json.WriteStartArray("rows");
            foreach (var row in rows)
            {
                json.WriteRawValue(
                    $"[{string.Join(',', row.Select(value => !float.IsFinite(value) ? "0" : scale == 1 ? $"{value:G5}" : $"{(long)Math.Round((double)value * scale)}"))}]", skipInputValidation: true);
            }

            json.WriteEndArray();
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    private static long Size(float[][] rows) => 4 + rows.Sum(row => row.Length);
}
