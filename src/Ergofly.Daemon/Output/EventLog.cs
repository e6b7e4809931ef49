using System.Threading.Channels;
using Microsoft.Extensions.Logging;

namespace Ergofly.Daemon;

internal readonly record struct LogLine(LogLevel Level, string Source, string Text);

/// <summary>Makes loggers whose lines also wait here for the flight record, whatever log.level lets through to stderr.</summary>
internal sealed class EventLog(ILoggerFactory logging)
{
    private const int MostWaiting = 1000;

    // A bounded channel's reader takes the writers' lock, and a link thread must not wait for the writer thread.
    private readonly Channel<LogLine> _waiting = Channel.CreateUnbounded<LogLine>();

    public ChannelReader<LogLine> Lines => _waiting.Reader;

    public ILogger CreateLogger(string source) => new Tap(_waiting, logging.CreateLogger(source), source);

    private sealed class Tap(Channel<LogLine> waiting, ILogger inner, string source) : ILogger
    {
        public IDisposable? BeginScope<TState>(TState state)
            where TState : notnull => null;

        public bool IsEnabled(LogLevel logLevel) => logLevel >= LogLevel.Information || inner.IsEnabled(logLevel);

        public void Log<TState>(
            LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter)
        {
            inner.Log(logLevel, eventId, state, exception, formatter);
            if (logLevel >= LogLevel.Information && waiting.Reader.Count < MostWaiting)
            {
                waiting.Writer.TryWrite(new LogLine(logLevel, source, formatter(state, exception)));
            }
        }
    }
}
