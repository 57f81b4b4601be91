using System.Collections.Immutable;

namespace Spillover.Learning;

/// <summary>A click log was refused.</summary>
public sealed class InvalidLogException : Exception
{
    internal InvalidLogException(ImmutableArray<LogError> errors, ImmutableArray<LogError> kinds)
        : base(string.Join(Environment.NewLine, kinds))
    {
        Errors = errors;
        Kinds = kinds;
        Count = kinds.Sum(kind => kind.Rows);
    }

    internal InvalidLogException(LogError error)
        : this([error], [error]) { }

    internal InvalidLogException(string message)
        : this(new LogError(null, message)) { }

    /// <summary>The first hundred faults, by line.</summary>
    public ImmutableArray<LogError> Errors { get; }

    /// <summary>The first fault of each kind, with the number of rows that have one like it.</summary>
    public ImmutableArray<LogError> Kinds { get; }

    /// <summary>How many faults there are in all.</summary>
    public long Count { get; }

    /// <summary>
    /// Whether the faults are those of single rows, which <see cref="ClickLogBuilder.SkipBadRows"/> would leave out.
    /// </summary>
    public bool CanSkip { get; internal init; }
}

/// <summary>One fault of a log.</summary>
/// <param name="Line">The line of its row, if it is the fault of one.</param>
/// <param name="Message">What is wrong.</param>
public sealed record LogError(long? Line, string Message)
{
    /// <summary>The file, if the log was read from files.</summary>
    public string? File { get; init; }

    /// <summary>How many rows this stands for.</summary>
    public long Rows { get; init; } = 1;

    /// <summary>The place, the message and the count.</summary>
    public override string ToString()
    {
        var place =
            Line is null ? File
            : File is null ? $"line {Line}"
            : $"{File}, line {Line}";
        var count = Rows == 1 ? "" : $" ({Wording.Count(Rows, "row")} in all)";
        return place is null ? Message + count : $"{place}: {Message}{count}";
    }
}
