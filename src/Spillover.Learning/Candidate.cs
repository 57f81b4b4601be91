using Spillover.Learning.Fitting;

namespace Spillover.Learning;

/// <summary>
/// One way to model the log, scored on pages that it was not fitted to. Where it predicts better for knowing who else
/// is on the page, it is scored with that knowledge, which no model file has.
/// </summary>
public sealed record Candidate
{
    internal Candidate() { }

    /// <summary>The click model.</summary>
    public ClickModelType Type { get; internal init; }

    /// <summary>Its window; null for a full window.</summary>
    public int? Window { get; internal init; }

    /// <summary>For neighbours: the slots in a row. Otherwise null.</summary>
    public int? Columns => Type == ClickModelType.Neighbours ? ColumnsOfLog : null;

    /// <summary>
    /// What an empty slot does. Where the log has only ads and no gaps it blocks, so that no slate relies on an effect
    /// that was never seen.
    /// </summary>
    public EmptySlot EmptySlot { get; internal init; }

    /// <summary>
    /// How firmly an ad's quality is held to its group's: 1 over the prior variance of the difference in log-odds.
    /// </summary>
    public double QualityShrinkage { get; internal init; } = 2;

    /// <summary>The same for the links of single ads.</summary>
    public double LinkShrinkage { get; internal init; } = 8;

    /// <summary>As <see cref="ClickLog.LogLoss"/> defines it; NaN if no page was held out.</summary>
    public double LogLoss { get; internal init; } = double.NaN;

    /// <summary>
    /// As <see cref="ClickLog.Perplexity(IReadOnlyList{double})"/> defines it; NaN if no page was held out.
    /// </summary>
    public double Perplexity { get; internal init; } = double.NaN;

    /// <summary>The mean log-likelihood of a held-out page, less that under position, in nats.</summary>
    public double Gain { get; internal init; }

    /// <summary>The standard error of <see cref="Gain"/>, from the differences page by page.</summary>
    public double GainError { get; internal init; }

    internal int ColumnsOfLog { get; init; } = 1;

    internal bool HasAdPairs { get; init; } = true;

    internal double QueryShrinkage { get; init; } = 2;

    internal double ScaleShrinkage { get; init; } = 16;

    internal PresenceWeight Presence { get; init; }

    internal double PresenceShrinkage { get; init; } = 256;

    internal double GroupLinkShrinkage { get; init; } = 1;

    /// <summary>
    /// A factor of neighbours is held as its log, which moves it about 7 times as far as its log-odds would. So its
    /// prior is that much narrower, and a shrinkage means the same in every model.
    /// </summary>
    internal double PrecisionOf(Level level) =>
        ShrinkageOf(level) * (Columns is not null && level is (Level.GroupLink or Level.Link) ? 50 : 1);

    internal double ShrinkageOf(Level level) =>
        level switch
        {
            Level.Fixed => 1e8,
            Level.Loose => 0.2,
            Level.Broad => 1,
            Level.Quality => QualityShrinkage,
            Level.Query => QueryShrinkage,
            Level.Scale => ScaleShrinkage,
            Level.Presence => PresenceShrinkage,
            Level.GroupLink => GroupLinkShrinkage,
            _ => LinkShrinkage,
        };

    internal Candidate With(Level level, double shrinkage) =>
        level switch
        {
            Level.Quality => this with { QualityShrinkage = shrinkage },
            Level.Query => this with { QueryShrinkage = shrinkage },
            Level.Scale => this with { ScaleShrinkage = shrinkage },
            Level.Presence => this with { PresenceShrinkage = shrinkage },
            Level.GroupLink => this with { GroupLinkShrinkage = shrinkage },
            Level.Link => this with { LinkShrinkage = shrinkage },
            _ => throw new ArgumentOutOfRangeException(nameof(level)),
        };
}
