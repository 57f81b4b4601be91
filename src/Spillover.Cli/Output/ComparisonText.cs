using System.Collections.Immutable;
using Spillover.Analysis;

namespace Spillover.Cli.Output;

/// <summary>One of a comparison's answers.</summary>
/// <param name="Title">Which it is.</param>
/// <param name="Results">The baseline first.</param>
/// <param name="Notes">What it assumes, and how it came about.</param>
/// <param name="IsOfRange">Whether it supposes one aim for all, and so is only a point of the range.</param>
internal sealed record Answer(string Title, ImmutableArray<MechanismResult> Results, string[] Notes, bool IsOfRange);

/// <summary>What the table and the page both say of a comparison.</summary>
internal sealed class ComparisonText(Comparison comparison, Adaptation? adaptation)
{
    private readonly ImmutableArray<MechanismResult> _firstDay = comparison.Results();

    /// <summary>The summary, and then what exploring costs.</summary>
    public IEnumerable<string> Opening() => [comparison.Summary(adaptation), .. CostsOfExploring()];

    public IEnumerable<Answer> Answers()
    {
        string[] whyNot = adaptation?.WhyNot is { } why ? [why] : [];
        yield return AnswerOf("On the first day", _firstDay, [Comparison.Caveat, .. whyNot], isOfRange: false);
        foreach (var scenario in adaptation?.Scenarios ?? [])
        {
            var title = scenario.Bidders switch
            {
                "spend" => "If all spend a budget",
                "return" => "If all aim at a return",
                _ => "With the aims of your table",
            };
            var bids = scenario.Results.Zip(scenario.Bidding, HowPaced);
            yield return AnswerOf(title, scenario.Results, [scenario.Note, .. bids], scenario.Bidders != "given");
        }

        if (adaptation is { Results.IsEmpty: false })
            yield return AnswerOf(
                "If all want the most profit",
                adaptation.Results,
                NotesOf(adaptation),
                isOfRange: true
            );
    }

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

    public static string Value(double value) => double.IsFinite(value) ? Screen.Number(value) : "none";

    private static Answer AnswerOf(
        string title,
        ImmutableArray<MechanismResult> results,
        IEnumerable<string> notes,
        bool isOfRange
    )
    {
        var timeOuts = results
            .Where(result => result.TimedOut > 0)
            .Select(result =>
                $"{result.Mechanism} timed out on {result.TimedOut:N0} auctions, which count as it left them."
            );
        return new Answer(title, results, [.. notes, .. timeOuts], isOfRange);
    }

    private static string HowPaced(MechanismResult result, Bidding bidding)
    {
        var bids = $"Under {result.Mechanism}, the median bid is {bidding.MedianOverLoggedBid:F2} × the logged one.";
        return bidding.Kind != BiddingKind.Unsettled
            ? bids
            : $"{bids} Bids had not settled after {Wording.Count(bidding.Rounds, "round")}, and aims are missed by "
                + $"{100 * bidding.Missed:F1}% of all spend.";
    }

    private static IEnumerable<string> NotesOf(Adaptation adaptation)
    {
        yield return Adaptation.Note;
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
                    _ => $"bid {share}. They had not settled when their turns ended, in round {bidding.Rounds}.",
                };
        }
    }

    private IEnumerable<string> CostsOfExploring() =>
        _firstDay
            .Select(result => result.Exploring)
            .OfType<MechanismResult>()
            .Select(cost =>
                $"Under {cost.Mechanism}, that share of exploring changes revenue by "
                + $"{Changes.WithInterval(cost.Revenue)} and welfare by {Changes.WithInterval(cost.Welfare)}."
            );
}
