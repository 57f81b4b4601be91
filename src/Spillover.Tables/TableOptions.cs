using System.Collections.Immutable;
using System.Text;

namespace Spillover.Tables;

/// <summary>
/// How files are read. Each setting is also an option of the command, which messages name. Immutable.
/// </summary>
public sealed record TableOptions
{
    /// <summary>
    /// A table's own names for some columns, under ours, as <c>["slot"] = "position"</c>. An empty name says that the
    /// table has no such column.
    /// </summary>
    public IReadOnlyDictionary<string, string> Columns { get; init; } = ImmutableDictionary<string, string>.Empty;

    /// <summary>The code page of text that isn't Unicode. By default Windows-1252, with a note.</summary>
    public Encoding? Encoding { get; init; }

    /// <summary>The decimal mark, '.' or ','. By default a table's numbers must settle it.</summary>
    public char? DecimalMark
    {
        get;
        init => field = value is null or '.' or ',' ? value : throw new ArgumentOutOfRangeException(nameof(value));
    }

    /// <summary>The sheet of a workbook. By default the only one that has the columns.</summary>
    public string? Sheet { get; init; }

    /// <summary>For auctions: the table has no rows of totals, so an ad named Total is an ad.</summary>
    public bool NoTotals { get; init; }

    /// <summary>For auctions whose amounts will be added up: all of them must be in one currency.</summary>
    public bool OneCurrency { get; init; }

    /// <inheritdoc cref="Learning.ClickLogBuilder.SkipBadRows"/>
    public bool SkipBadRows { get; init; }

    /// <inheritdoc cref="Learning.ClickLogBuilder.FirstSlot"/>
    public int? FirstSlot { get; init; }

    /// <summary>
    /// The slots in a row of a log's grid. It is needed where <see cref="Columns"/> names a <c>row</c> and a
    /// <c>column</c> in place of the slot. A prediction takes its model's by default.
    /// </summary>
    public int? GridColumns { get; init; }

    /// <summary>
    /// The columns, by their headers, for which <see cref="LogFiles.Predict"/> gives ratios of clicks.
    /// </summary>
    public IReadOnlyList<string> By { get; init; } = [];

    /// <summary>What the path <c>-</c> reads. By default the process's standard input. It is left open.</summary>
    public Stream? StandardInput { get; init; }

    /// <summary>
    /// Hears, once each, how something was read: a column taken by another name, a unit, a row left out.
    /// </summary>
    public Action<string>? OnNote { get; init; }

    /// <summary>Hears the share that has been read, from 0 to 1, where the length of the input is known.</summary>
    public Action<double>? OnProgress { get; init; }

    /// <summary>What messages call <see cref="StandardInput"/>.</summary>
    internal string InputName { get; init; } = "standard input";

    /// <summary>Whether that is a <see cref="Formats.FrameTable"/>.</summary>
    internal bool InputIsFrame { get; init; }

    /// <summary>
    /// Gathers what <see cref="OneCurrency"/> has seen, where other readers have other parts of the job.
    /// </summary>
    internal Columns.Currencies? Currencies { get; init; }
}
