using System.Collections.Immutable;

namespace Spillover.Analysis;

/// <summary>Words the paragraph with which a comparison's report opens.</summary>
internal static class SummaryText
{
    public static string Of(Comparison comparison, Adaptation? adaptation)
    {
        var firstDay = comparison.Results();
        var scenarios = adaptation?.Scenarios ?? [];
        var reaction = adaptation is null ? "don't react" : "each scale all their bids by one number";
        string[] sentences =
        [
            .. firstDay.Skip(1).SelectMany((_, other) => OfMechanism(other + 1, firstDay, adaptation)),
            $"That rests on the clicks that the model predicts, and on bidders who {reaction}.",
            .. scenarios.SelectMany(scenario => scenario.Doubts),
            .. comparison.RankCheck.Auctions == 0 ? [] : comparison.RankCheck.Sentences(firstDay[0].Mechanism),
            comparison.ModelNote,
        ];
        return string.Join(' ', sentences);
    }

    private static IEnumerable<string> OfMechanism(
        int place,
        ImmutableArray<MechanismResult> firstDay,
        Adaptation? adaptation
    )
    {
        var result = firstDay[place];
        var baseline = firstDay[0].Mechanism.IsLogged ? "the log" : $"{firstDay[0].Mechanism}";
        yield return $"On the first day, {result.Mechanism} {Verdict(result.Revenue)} {baseline}: revenue "
            + $"{Changes.WithInterval(result.Revenue)}, with another slate in {Wording.Number(result.SlatesChanged)} "
            + $"of {Wording.Count(result.Auctions, "auction")}.";
        if (adaptation is null)
            yield break;

        string Settled(string condition, ImmutableArray<MechanismResult> results, ImmutableArray<Bidding> bidding)
        {
            var hasSettled = bidding[0].Kind != BiddingKind.Unsettled && bidding[place].Kind != BiddingKind.Unsettled;
            return $"{Changes.Of(results[place].Revenue)} {condition}{(hasSettled ? "" : " (not settled)")}";
        }

        var range = adaptation.Scenarios.Select(each => Settled(Condition(each), each.Results, each.Bidding)).ToList();
        if (!adaptation.Results.IsEmpty)
            range.Add(Settled("if all want the most profit", adaptation.Results, adaptation.Bidding));
        if (range.Count > 0)
            yield return $"Once bidders have settled, that is {Wording.List(range)}.";
    }

    private static string Condition(Scenario scenario) =>
        scenario.Bidders switch
        {
            Scenario.Given => "with the aims of your table",
            "spend" => "if all spend a budget",
            _ => "if all aim at a return",
        };

    private static string Verdict(Estimate revenue) =>
        revenue switch
        {
            { Difference: 0 } => "earns the same as",
            _ when !(revenue.Low > 0 || revenue.High < 0) => "can't be told apart from",
            { Difference: > 0 } => "earns more than",
            _ => "earns less than",
        };
}
