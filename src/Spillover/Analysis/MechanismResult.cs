using System.Collections.Immutable;
using System.Text.Json.Serialization;

namespace Spillover.Analysis;

/// <summary>How one mechanism did against the baseline.</summary>
/// <param name="Mechanism">The mechanism.</param>
/// <param name="Auctions">How many were replayed.</param>
/// <param name="TimedOut">How many of them it didn't finish in time.</param>
/// <param name="Welfare">For each auction.</param>
/// <param name="Revenue">For each auction.</param>
/// <param name="Clicks">On ads, for each auction.</param>
/// <param name="PricePerClick">All revenue over all clicks.</param>
/// <param name="Owners">
/// Those for whom anything changes, from the one that gains most to the one that loses most.
/// </param>
[JsonConverter(typeof(AuctionJsonConverter))]
public sealed record MechanismResult(
    Mechanism Mechanism,
    long Auctions,
    long TimedOut,
    Estimate Welfare,
    Estimate Revenue,
    Estimate Clicks,
    Estimate PricePerClick,
    ImmutableArray<OwnerChange> Owners
)
{
    /// <summary>The auctions in which its slate is not the baseline's.</summary>
    public long SlatesChanged { get; init; }

    /// <summary>For each auction. Null unless some have organic results, weights or values.</summary>
    public Estimate? Score { get; init; }

    /// <summary>
    /// For each auction, as <see cref="Outcome.OrganicValueLost"/>. Null unless some have organic results.
    /// </summary>
    public Estimate? OrganicValueLost { get; init; }

    /// <summary>
    /// What it costs to randomise the auctions' share <see cref="Auction.Explore"/>: the mechanism with that against
    /// itself without, over the auctions that have one. It lists no owners.
    /// </summary>
    public MechanismResult? Exploring { get; init; }

    /// <summary>Changes each estimate that it has, knowing how to find that measure in another result.</summary>
    internal MechanismResult Change(Func<Estimate, Func<MechanismResult, Estimate?>, Estimate> change)
    {
        Estimate? Changed(Func<MechanismResult, Estimate?> measure) =>
            measure(this) is { } estimate ? change(estimate, measure) : null;

        return this with
        {
            Welfare = Changed(each => each.Welfare)!.Value,
            Revenue = Changed(each => each.Revenue)!.Value,
            Clicks = Changed(each => each.Clicks)!.Value,
            PricePerClick = Changed(each => each.PricePerClick)!.Value,
            Score = Changed(each => each.Score),
            OrganicValueLost = Changed(each => each.OrganicValueLost),
        };
    }
}

/// <summary>A mean, and its difference from the baseline's. What can't be estimated is NaN.</summary>
/// <param name="Value">The mean.</param>
/// <param name="Difference">The mean less the baseline's.</param>
/// <param name="Margin">
/// From the difference to the further end of its paired 95% confidence interval, if auctions are independent draws.
/// The interval is lopsided only where it <see cref="Comparison.IncludesModelError"/>.
/// </param>
public readonly record struct Estimate(double Value, double Difference, double Margin)
{
    /// <summary>The lower end of the interval.</summary>
    public double Low => Difference - Margin + Math.Max(Lean, 0);

    /// <summary>The upper end.</summary>
    public double High => Difference + Margin + Math.Min(Lean, 0);

    private double Lean { get; init; }

    /// <summary>With an interval that also covers a difference that is so much greater.</summary>
    internal Estimate Reaching(double shift) => this with { Margin = Margin + Math.Abs(shift), Lean = shift };
}

/// <summary>What changes for one owner against the baseline, summed over all auctions.</summary>
/// <param name="Owner">The advertiser, or the id of an ad that has none.</param>
/// <param name="Clicks">The change in expected clicks.</param>
/// <param name="Spend">The change in what it pays.</param>
/// <param name="Utility">The change in click rate × (bid − price).</param>
public sealed record OwnerChange(string Owner, double Clicks, double Spend, double Utility)
{
    /// <summary>
    /// Whether <see cref="Owner"/> is an advertiser. An ad of the same name that has none is another owner.
    /// </summary>
    public bool IsAdvertiser { get; init; }

    /// <summary>Its expected clicks under the baseline.</summary>
    public double BaselineClicks { get; init; }

    /// <summary>What it pays there.</summary>
    public double BaselineSpend { get; init; }

    /// <summary>The change in its mean price of a click; NaN unless it has clicks under both.</summary>
    public double PricePerClick =>
        BaselineClicks > 0 && BaselineClicks + Clicks > 1e-12 * BaselineClicks
            ? (BaselineSpend + Spend) / (BaselineClicks + Clicks) - BaselineSpend / BaselineClicks
            : double.NaN;
}
