using System.Collections.Immutable;

namespace Spillover.Learning;

/// <summary>A click log was refused.</summary>
public sealed class InvalidLogException : Exception
{
    internal InvalidLogException(ImmutableArray<LogError> errors, long count)
        : base(string.Join(Environment.NewLine, errors)) => (Errors, Count) = (errors, count);

    internal InvalidLogException(string message)
        : this([new LogError(null, message)], 1)
    {
    }

    /// <summary>The first hundred faults, by line.</summary>
    public ImmutableArray<LogError> Errors { get; }

    /// <summary>How many faults there are in all.</summary>
    public long Count { get; }
}

/// <summary>One fault of a log.</summary>
/// <param name="Line">The line of its row, if it is the fault of one.</param>
/// <param name="Message">What is wrong.</param>
public sealed record LogError(long? Line, string Message)
{
    /// <summary>The line and the message.</summary>
    public override string ToString() => Line is null ? Message : $"line {Line}: {Message}";
}
