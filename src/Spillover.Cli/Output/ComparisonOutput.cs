using System.Collections.Immutable;
using Spectre.Console.Rendering;
using Spillover.Analysis;

namespace Spillover.Cli.Output;

internal static class ComparisonOutput
{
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
                        ? $" ({Signed(estimate.Difference - estimate.Margin)} to "
                            + $"{Signed(estimate.Difference + estimate.Margin)})"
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

    public static string Summary(MechanismResult result) =>
        $"Under {result.Mechanism}, {result.Owners.Count(owner => owner.Utility > 0):N0} advertisers gain and "
        + $"{result.Owners.Count(owner => owner.Utility < 0):N0} lose.";

    public static IEnumerable<string> TimeOuts(ImmutableArray<MechanismResult> results) =>
        results
            .Where(result => result.TimedOut > 0)
            .Select(result =>
                $"{result.Mechanism} timed out on {result.TimedOut:N0} auctions, which count as it left them."
            );

    public static IEnumerable<IRenderable> Render(ImmutableArray<MechanismResult> results)
    {
        foreach (var result in results.Skip(1))
        {
            yield return Screen.Heading(
                $"{result.Mechanism} against {results[0].Mechanism}: means of {result.Auctions:N0} auctions"
            );
            yield return Screen.Table(
                ["", $">{results[0].Mechanism}", $">{result.Mechanism}", ">Change (95% interval)"],
                Measures(results[0], result)
                    .Select(string[] (row) => [row.Label, Value(row.Before), Value(row.Own.Value), Change(row.Own)])
            );
            yield return Screen.Line($"{Summary(result)} Changes, summed over all auctions:");
            yield return Screen.Table(
                ["Advertiser", ">Utility", ">Clicks", ">Spend"],
                Extremes(result, 5)
                    .Select(
                        string[] (owner) =>
                            [
                                NameOf(owner, result),
                                Screen.Number(owner.Utility),
                                Screen.Number(owner.Clicks),
                                Screen.Number(owner.Spend),
                            ]
                    )
            );
        }

        foreach (var line in TimeOuts(results).Append(Comparison.Caveat))
            yield return Screen.Warning(line);
    }
}
