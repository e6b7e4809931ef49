namespace Ergofly.Config;

/// <summary>Something that the user wrote will not do. The message says where, and what to write; it needs no stack trace.</summary>
public sealed class InputException(string message) : Exception(message);
