namespace Spillover.Tables;

/// <summary><see cref="TableOptions.Columns"/> names a column twice, or one that no such table has.</summary>
public sealed class InvalidColumnsException : ArgumentException
{
    internal InvalidColumnsException(string fault, string option = nameof(TableOptions.Columns))
        : base(fault, option) => Fault = fault;

    /// <summary>The message without the option's name, for a host that has its own name for it.</summary>
    public string Fault { get; }
}
