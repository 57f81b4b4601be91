using Spectre.Console.Rendering;
using Spillover.Analysis;
using static Spillover.Cli.Output.ComparisonText;

namespace Spillover.Cli.Output;

/// <summary>A comparison as tables. The answers of the range share one, which keeps it short.</summary>
internal static class ComparisonOutput
{
    private const int OwnersEach = 3;

    public static IEnumerable<IRenderable> Render(ComparisonText text)
    {
        var answers = text.Answers().ToLookup(answer => answer.IsOfRange);
        return
        [
            .. text.Opening().Select(Screen.Heading),
            .. answers[false].SelectMany(InFull),
            .. answers[true].Any() ? Range([.. answers[true]]) : [],
        ];
    }

    private static IEnumerable<IRenderable> InFull(Answer answer) =>
        [
            .. answer.Results.Skip(1).SelectMany(result => Tables(answer.Title, answer.Results[0], result)),
            Screen.Warning(string.Join(' ', answer.Notes)),
        ];

    private static IEnumerable<IRenderable> Range(Answer[] answers)
    {
        static string[] Row(Answer answer, MechanismResult result) =>
            [
                answer.Title,
                $"{result.Mechanism}",
                Changes.WithInterval(result.Revenue),
                Changes.Of(result.Welfare),
                Changes.Of(result.Clicks),
            ];

        yield return Screen.Line(" ");
        yield return Screen.Heading($"Once bidders have settled, against {answers[0].Results[0].Mechanism}");
        yield return Screen.Table(
            ["", "Under", ">Revenue (95% interval)", ">Welfare", ">Clicks"],
            answers.SelectMany(answer => answer.Results.Skip(1), Row)
        );
        foreach (var answer in answers)
            yield return Screen.Warning($"{answer.Title}: {string.Join(' ', answer.Notes)}");
    }

    private static IEnumerable<IRenderable> Tables(string title, MechanismResult baseline, MechanismResult result)
    {
        yield return Screen.Line(" ");
        yield return Screen.Heading(
            $"{title}: {result.Mechanism} against {baseline.Mechanism}, means of {result.Auctions:N0} auctions"
        );
        yield return Screen.Table(
            ["", $">{baseline.Mechanism}", $">{result.Mechanism}", ">Change (95% interval)"],
            Measures(baseline, result)
                .Select(
                    string[] (row) =>
                        [row.Label, Value(row.Before), Value(row.Own.Value), Changes.WithInterval(row.Own)]
                )
        );

        var movers = new Movers(result, OwnersEach);
        yield return Screen.Line(movers.Summary);
        yield return Screen.Table(
            [Movers.Headers[0], .. Movers.Headers[1..].Select(header => $">{header}")],
            movers.Owners.Select(movers.Cells)
        );
    }
}
