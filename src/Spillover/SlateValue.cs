using System.Collections.Immutable;

namespace Spillover;

/// <summary>What <see cref="Auctioneer.Evaluate"/> finds. Immutable.</summary>
public sealed record SlateValue
{
    internal SlateValue(ImmutableArray<double> clickRates, double welfare, double score)
    {
        ClickRates = clickRates;
        Welfare = welfare;
        Score = score;
    }

    /// <summary>The chance of a click in each slot of the page; 0 for an empty one.</summary>
    public ImmutableArray<double> ClickRates { get; }

    /// <summary>The sum of click rate × bid.</summary>
    public double Welfare { get; }

    /// <inheritdoc cref="Outcome.Score"/>
    public double Score { get; }
}
