namespace Ergofly.Recording;

/// <summary>
/// Reads a record while a daemon writes it, through rotations and restarts. The daemon cannot tell, so it is never held up.
/// </summary>
public sealed class RecordFollower(IRecordListener listener) : IDisposable
{
    private readonly RecordDecoder _decoder = new(listener);
    private McapReader? _reader;
    private (string Run, int Part) _file;

    /// <summary>Since the daemon's loop last showed that it ticks; infinite once the daemon has ended.</summary>
    public double SilentSeconds =>
        _reader is { IsComplete: false } ? (DateTime.UtcNow - _reader.LastWritten).TotalSeconds : double.PositiveInfinity;

    /// <summary>Passes on what has been written since the last call.</summary>
    /// <param name="path">The file that is being written, if there is one.</param>
    public void CatchUp(string path)
    {
        _reader?.Read(_decoder.Take, isGrowing: true);
        if (SilentSeconds > 1 && FlightRecord.TryFirstSetup(path) is { } setup && (setup.Run, setup.Part) != _file)
        {
            _reader?.Dispose();
            (_reader, _file) = (null, (setup.Run, setup.Part));
            _reader = new McapReader(path);
            _reader.Read(_decoder.Take, isGrowing: true);
        }
    }

    public void Dispose() => _reader?.Dispose();
}
