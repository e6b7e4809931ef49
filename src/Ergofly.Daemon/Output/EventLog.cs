using System.Collections.Concurrent;
using Microsoft.Extensions.Logging;

namespace Ergofly.Daemon;

/// <summary>Makes loggers whose lines also wait here for the flight record, whatever log.level lets through to stderr.</summary>
public sealed class EventLog(ILoggerFactory logging)
{
    private const int MostWaiting = 1000;

    private readonly ConcurrentQueue<(LogLevel Level, string Source, string Text)> _waiting = new();

    public ILogger CreateLogger(string source) => new Tap(this, logging.CreateLogger(source), source);

    public bool TryTake(out (LogLevel Level, string Source, string Text) entry) => _waiting.TryDequeue(out entry);

    private sealed class Tap(EventLog events, ILogger inner, string source) : ILogger
    {
        public IDisposable? BeginScope<TState>(TState state)
            where TState : notnull => null;

        public bool IsEnabled(LogLevel logLevel) => logLevel >= LogLevel.Information || inner.IsEnabled(logLevel);

        public void Log<TState>(
            LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter)
        {
            inner.Log(logLevel, eventId, state, exception, formatter);
            if (logLevel >= LogLevel.Information && events._waiting.Count < MostWaiting)
            {
                events._waiting.Enqueue((logLevel, source, formatter(state, exception)));
            }
        }
    }
}
