using System.Collections.Immutable;

namespace Spillover;

/// <summary>One entry of a <see cref="ModelFile"/>. Immutable.</summary>
public sealed record AdValues
{
    /// <summary>
    /// The ad. Without one, the entry is a fallback for the ads of its <see cref="Group"/>, or for all.
    /// </summary>
    public string? Id { get; init; }

    /// <summary>The only query for which the entry holds, if any.</summary>
    public string? Query { get; init; }

    /// <summary>
    /// Whether the entry is for organic results. In a file that has no such entry, results take those of ads.
    /// </summary>
    public bool IsOrganic { get; init; }

    /// <inheritdoc cref="Ad.Group"/>
    public string? Group { get; init; }

    /// <summary>The chance of a click once seen, from 0 to 1.</summary>
    public double? Quality { get; init; }

    /// <summary>Multiplies the quality that an auction brings, up to a product of 1. By default 1.</summary>
    public double? QualityScale { get; init; }

    /// <inheritdoc cref="Ad.Continuation"/>
    public double? Continuation { get; init; }

    /// <inheritdoc cref="Ad.SlotContinuation"/>
    public ImmutableArray<double> SlotContinuation { get; init; }

    /// <summary>The quality of an ad that brings this one, or none.</summary>
    public double? QualityFor(double? brought) =>
        brought is >= 0 and <= 1 && QualityScale is { } scale ? Math.Min(brought.Value * scale, 1) : brought ?? Quality;

    /// <summary>Takes from another entry the numbers that this one lacks.</summary>
    internal AdValues Or(AdValues? other) =>
        other is null
            ? this
            : this with
            {
                Quality = Quality ?? other.Quality,
                QualityScale = QualityScale ?? other.QualityScale,
                Continuation = Continuation ?? other.Continuation,
                SlotContinuation = SlotContinuation.IsDefault ? other.SlotContinuation : SlotContinuation,
            };
}
