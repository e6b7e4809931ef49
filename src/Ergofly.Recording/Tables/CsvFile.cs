using System.Runtime.CompilerServices;
using System.Text;

namespace Ergofly.Recording;

/// <summary>Writes rows without allocating. If the disk fails, the rest of the file is lost and the caller goes on.</summary>
public sealed class CsvFile : IDisposable
{
    private const int LongestRow = 4096;

    private readonly FileStream _file;
    private readonly byte[] _pending = new byte[16 * LongestRow];
    private int _length;

    /// <exception cref="IOException">The file cannot be created.</exception>
    public CsvFile(string path, string header)
    {
        _file = new FileStream(path, FileMode.Create, FileAccess.Write, FileShare.Read, bufferSize: 0);
        Row($"{header}");
    }

    /// <summary>Why writing stopped, if it has.</summary>
    public string? Failure { get; private set; }

    /// <summary>A user's text as one field: quoted where needed, and never something that a spreadsheet would run as a formula.</summary>
    public static string Field(string text)
    {
        text = text is ['=' or '+' or '-' or '@' or '\t' or '\r', ..] ? "'" + text : text;
        return text.AsSpan().ContainsAny(",;\"\r\n") ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
    }

    public void Row([InterpolatedStringHandlerArgument("")] ref RowText row)
    {
        _length += row.Length;
        _pending[_length++] = (byte)'\n';
        if (_length > _pending.Length - LongestRow)
        {
            Flush();
        }
    }

    public void Flush()
    {
        try
        {
            if (Failure is null && _length > 0)
            {
                _file.Write(_pending, 0, _length);
            }
        }
        catch (IOException error)
        {
            Failure = error.Message;
        }

        _length = 0;
    }

    public void Dispose()
    {
        Flush();
        _file.Dispose();
    }

    /// <summary>Formats straight into the file's buffer.</summary>
    [InterpolatedStringHandler]
    public ref struct RowText
    {
        private readonly Span<byte> _space;

        public RowText(int literalLength, int formattedCount, CsvFile file)
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThan(literalLength + formattedCount, LongestRow);
            _space = file._pending.AsSpan(file._length, LongestRow - 1);
        }

        public int Length { get; private set; }

        public void AppendLiteral(string text) => Length += Encoding.UTF8.GetBytes(text, _space[Length..]);

        public void AppendFormatted(string text) => AppendLiteral(text);

        public void AppendFormatted<T>(T value, string? format = null)
            where T : IUtf8SpanFormattable
        {
            value.TryFormat(_space[Length..], out var written, format, null);
            Length += written;
        }
    }
}
