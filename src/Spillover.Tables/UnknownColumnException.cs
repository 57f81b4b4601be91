namespace Spillover.Tables;

/// <summary><see cref="TableOptions.Columns"/> names a column that this kind of table doesn't have.</summary>
public sealed class UnknownColumnException : ArgumentException
{
    internal UnknownColumnException(string fault, string option = nameof(TableOptions.Columns))
        : base(fault, option) => Fault = fault;

    /// <summary>The message without the option's name, for a host that has its own name for it.</summary>
    public string Fault { get; }
}
