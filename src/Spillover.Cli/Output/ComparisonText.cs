using System.Collections.Immutable;
using Spillover.Analysis;

namespace Spillover.Cli.Output;

/// <summary>One of a comparison's two answers.</summary>
/// <param name="Title">Which it is.</param>
/// <param name="Results">The baseline first.</param>
/// <param name="Notes">What it assumes, and how it came about.</param>
internal sealed record Answer(string Title, ImmutableArray<MechanismResult> Results, string[] Notes);

/// <summary>What the table and the page both say of a comparison.</summary>
internal sealed class ComparisonText(ImmutableArray<MechanismResult> logged, Adaptation? adaptation, string modelNote)
{
    /// <summary>The adapted one comes first, where there is one.</summary>
    public IEnumerable<Answer> Answers()
    {
        if (adaptation is { WhyNot: null })
            yield return new Answer(
                "Once bidders have adapted",
                adaptation.Results,
                [.. NotesOf(adaptation), .. TimeOuts(adaptation.Results)]
            );
        yield return new Answer(
            "At the logged bids",
            logged,
            [Comparison.Caveat, .. adaptation?.WhyNot is { } why ? [why] : (string[])[], .. TimeOuts(logged)]
        );
    }

    /// <summary>What exploring costs, whether each mechanism would earn more, and how far to trust the model.</summary>
    public IEnumerable<string> Verdicts() => [.. CostsOfExploring(), .. RevenueVerdicts(), modelNote];

    private IEnumerable<string> CostsOfExploring() =>
        logged
            .Select(result => result.Exploring)
            .OfType<MechanismResult>()
            .Select(cost =>
                $"Under {cost.Mechanism}, that share of exploring changes revenue by {Change(cost.Revenue)} and "
                + $"welfare by {Change(cost.Welfare)}."
            );

    private IEnumerable<string> RevenueVerdicts() =>
        logged
            .Index()
            .Skip(1)
            .Select(each =>
            {
                var (place, result) = each;
                var atLogged = $"{Change(result.Revenue)} at the logged bids";
                if (adaptation is not { WhyNot: null })
                    return $"{result.Mechanism} {Verdict(result.Revenue)} {logged[0].Mechanism}: revenue {atLogged}.";
                var adapted = adaptation.Results[place].Revenue;
                return $"{result.Mechanism} {Verdict(adapted)} {logged[0].Mechanism}: revenue {Change(adapted)} once "
                    + $"bidders have adapted, and {atLogged}.";
            });

    /// <summary>The measures that a mechanism has, each with the baseline's value.</summary>
    public static IEnumerable<(string Label, double Before, Estimate Own)> Measures(
        MechanismResult baseline,
        MechanismResult result
    )
    {
        (string Label, Func<MechanismResult, Estimate?> Of)[] all =
        [
            ("Welfare", each => each.Welfare),
            ("Revenue", each => each.Revenue),
            ("Clicks", each => each.Clicks),
            ("Price a click", each => each.PricePerClick),
            ("Score", each => each.Score),
            ("Organic value lost", each => each.OrganicValueLost),
        ];
        return all.Where(measure => measure.Of(result) is not null)
            .Select(measure => (measure.Label, measure.Of(baseline)!.Value.Value, measure.Of(result)!.Value));
    }

    /// <summary>The difference and its interval as shares of the baseline, or as they are where that is 0.</summary>
    public static string Change(Estimate estimate)
    {
        var baseline = estimate.Value - estimate.Difference;
        string Signed(double change) =>
            baseline > 0 ? $"{100 * change / baseline:+0.0;-0.0;0.0}%" : $"{change:+0.####;-0.####;0}";
        return !double.IsFinite(estimate.Difference)
            ? "none to compare"
            : Signed(estimate.Difference)
                + (
                    double.IsFinite(estimate.Margin)
                        ? $" ({Signed(estimate.Low)} to {Signed(estimate.High)})"
                        : ""
                );
    }

    public static string Value(double value) => double.IsFinite(value) ? Screen.Number(value) : "none";

    /// <summary>Those that gain most and those that lose most.</summary>
    public static IEnumerable<OwnerChange> Extremes(MechanismResult result, int each) =>
        result
            .Owners.Where(owner => owner.Utility > 0)
            .Take(each)
            .Concat(result.Owners.Where(owner => owner.Utility < 0).TakeLast(each));

    /// <summary>An ad without an advertiser is marked as such where an advertiser has its name.</summary>
    public static string NameOf(OwnerChange owner, MechanismResult result) =>
        !owner.IsAdvertiser && result.Owners.Any(other => other.IsAdvertiser && other.Owner == owner.Owner)
            ? $"{owner.Owner} (the ad)"
            : owner.Owner;

    /// <summary>Says so if the list of those that change most is cut short.</summary>
    public static string Summary(MechanismResult result, int each)
    {
        var gain = result.Owners.Count(owner => owner.Utility > 0);
        var lose = result.Owners.Count(owner => owner.Utility < 0);
        var listed = Extremes(result, each).Count();
        var cut =
            listed < result.Owners.Length
                ? $" Only the {listed} that change most are listed, of {result.Owners.Length:N0}; the JSON has all."
                : "";
        return $"Under {result.Mechanism}, {gain:N0} advertisers gain and {lose:N0} lose.{cut} Changes are summed "
            + $"over the auctions.";
    }

    private static string Verdict(Estimate revenue) =>
        revenue switch
        {
            { Difference: 0 } => "earns the same as",
            _ when !(revenue.Low > 0 || revenue.High < 0) => "can't be told apart from",
            { Difference: > 0 } => "earns more than",
            _ => "earns less than",
        };

    private static IEnumerable<string> TimeOuts(ImmutableArray<MechanismResult> results) =>
        results
            .Where(result => result.TimedOut > 0)
            .Select(result =>
                $"{result.Mechanism} timed out on {result.TimedOut:N0} auctions, which count as it left them."
            );

    private static IEnumerable<string> NotesOf(Adaptation adaptation)
    {
        yield return Adaptation.Caveat;
        yield return adaptation.OwnersEstimated == 0
            ? "The bids are taken as values."
            : $"Values are estimated from the bids of {adaptation.OwnersEstimated:N0} of {adaptation.Owners:N0} "
                + $"owners, and the others take their median, {adaptation.MedianValueOverBid:F2} × the bid. The "
                + $"intervals include that estimate.";
        foreach (var (result, bidding) in adaptation.Results.Zip(adaptation.Bidding))
        {
            var share = $"{100 * bidding.MedianShareOfValue:F0}% of their values at the median";
            yield return $"Under {result.Mechanism}, owners "
                + bidding.Kind switch
                {
                    BiddingKind.Logged => "keep their logged bids, which are taken as best replies.",
                    BiddingKind.Values => "bid their values, since it is truthful.",
                    BiddingKind.Settled => $"bid {share}. In round {bidding.Rounds}, none could gain more than 1%.",
                    _ => $"bid {share}. They had not settled when the rounds or the time ran out, in round "
                        + $"{bidding.Rounds}.",
                };
        }
    }
}
