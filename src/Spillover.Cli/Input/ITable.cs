namespace Spillover.Cli.Input;

/// <summary>Rows of text cells, read forwards.</summary>
internal interface ITable : IDisposable
{
    string[] Header { get; }

    /// <summary>Where the current row is, for messages.</summary>
    long Line { get; }

    /// <summary>What is wrong with the shape of the current row, if anything.</summary>
    string? Fault { get; }

    bool Next();

    /// <summary>A cell of the current row, trimmed; empty if the row has no such cell.</summary>
    ReadOnlySpan<char> Cell(int cell);
}
