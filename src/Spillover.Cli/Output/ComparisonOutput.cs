using Spectre.Console.Rendering;
using Spillover.Analysis;
using static Spillover.Cli.Output.ComparisonText;

namespace Spillover.Cli.Output;

/// <summary>A comparison as tables. The verdicts come last, where they stay on the screen.</summary>
internal static class ComparisonOutput
{
    private const int OwnersEach = 3;

    public static IEnumerable<IRenderable> Render(ComparisonText text)
    {
        foreach (var (title, results, notes) in text.Answers().Reverse())
        {
            foreach (var part in results.Skip(1).SelectMany(result => Tables(title, results[0], result)))
                yield return part;
            foreach (var note in notes)
                yield return Screen.Warning(note);
            yield return Screen.Line(" ");
        }

        foreach (var verdict in text.Verdicts())
            yield return Screen.Heading(verdict);
    }

    private static IEnumerable<IRenderable> Tables(string title, MechanismResult baseline, MechanismResult result)
    {
        yield return Screen.Heading(
            $"{title}: {result.Mechanism} against {baseline.Mechanism}, means of {result.Auctions:N0} auctions"
        );
        yield return Screen.Table(
            ["", $">{baseline.Mechanism}", $">{result.Mechanism}", ">Change (95% interval)"],
            Measures(baseline, result)
                .Select(string[] (row) => [row.Label, Value(row.Before), Value(row.Own.Value), Change(row.Own)])
        );
        yield return Screen.Line(Summary(result, OwnersEach));
        yield return Screen.Table(
            ["Advertiser", ">Utility", ">Clicks", ">Spend"],
            Extremes(result, OwnersEach)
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
}
