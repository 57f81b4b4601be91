using System.Globalization;
using Spillover.Learning;
using static Spillover.Cli.Output.Html;

namespace Spillover.Cli.Output;

/// <summary>A fit as one HTML page. Each chart is a table, so that its numbers can be read too.</summary>
internal static class FitPage
{
    private const int MostInHeatMap = 12;

    private const string Style = """
        .wide { overflow-x: auto; }
        .bars td:last-child { width: 45%; }
        .bar { display: block; height: .55rem; margin: .1rem 0; background: #2f7fd0; }
        .bar + .bar { background: #d9772b; }
        .heat table { width: auto; }
        .heat td, .heat th[scope="col"] { text-align: center; min-width: 2.6rem; overflow-wrap: anywhere; }
        .heat small { display: block; font-size: .7rem; white-space: nowrap; }
        .sure { font-weight: bold; }
        @media (max-width: 40rem) { th, td { padding: .3rem .25rem; font-size: .8rem; } }
        """;

    private const string Names =
        "The models: in position, no ad affects another. In cascade, each ad lets a share of the visitors read on, and "
        + "in slot-ad that share also depends on its slot. In ad-ad it depends on the ad and the one below it. In "
        + "neighbours, an ad affects those on every side. The window is how many slots down an effect reaches.";

    public static string Render(FitResult result) =>
        Page(
            "What do the clicks show?",
            Style,
            Paragraphs("verdict", [result.Verdict])
                + Paragraphs("note", [Names])
                + Paragraphs("note", result.Warnings)
                + Prominence(result.Model)
                + Factors(result)
                + Calibration(result)
                + Candidates(result)
        );

    private static string Prominence(ModelFile model)
    {
        var rows = model.Slots.Select((prominence, slot) =>
        {
            var holdsAds = model.AdSlots.IsDefault || model.AdSlots.Contains(slot + 1);
            return Row(
                [holdsAds ? $"{slot + 1}" : $"{slot + 1} (no ads)", $"{prominence:F3}"],
                $"<td>{Bar(prominence)}</td>"
            );
        });
        return Section(
            "Prominence by slot",
            "The share of attention that each slot gets, before any link.",
            "bars",
            Table(["Slot", "Prominence", "Drawn"], rows)
        );
    }

    private static string Axes(FitResult result) =>
        FitOutput.AreOfNeighbours(result.Factors)
            ? "A row is what has the effect, and a column what is affected."
            : "A row is what stands above, and a column what stands below.";

    private static string Factors(FitResult result) =>
        result.Factors.IsEmpty
            ? ""
            : Section(
                result.ExternalitiesHelp ? "Factors" : "Factors, which may all be chance",
                $"{FitOutput.OfFactors(result)} {Axes(result)} "
                    + "Orange takes clicks and blue gives them. A factor is bold where its 95% interval leaves out 1.",
                "heat",
                HeatMap(result.Factors)
            )
                + Section(
                    FitOutput.FactorsTitle(result),
                    "The surest effect is first.",
                    "",
                    TextTable(FitOutput.FactorHeaders(result), FitOutput.Factors(result))
                );

    /// <summary>Of groups if the log has any, and of the names that were seen most.</summary>
    private static string HeatMap(IEnumerable<Factor> all)
    {
        var byKind = all.ToLookup(factor => factor.Kind);
        var factors = byKind[new[] { FactorKind.Groups, FactorKind.Ads }.FirstOrDefault(byKind.Contains)];
        string[] Names(Func<Factor, string> side) =>
            [
                .. factors
                    .GroupBy(side)
                    .OrderByDescending(name => name.Sum(factor => factor.Views))
                    .Take(MostInHeatMap)
                    .Select(name => name.Key)
                    .Order(StringComparer.Ordinal),
            ];

        var cells = factors.ToLookup(factor => (factor.Above, factor.Below));
        var columns = Names(factor => factor.Below);
        var rows = Names(factor => factor.Above)
            .Select(above =>
                Row([above], string.Concat(columns.Select(below => HeatCell(cells[(above, below)].FirstOrDefault()))))
            );
        return Table([FitOutput.AreOfNeighbours(factors) ? "From" : "Above", .. columns], rows);
    }

    private static string HeatCell(Factor? factor)
    {
        if (factor is null)
            return "<td></td>";
        var strength = (int)(170 * Math.Min(Math.Abs(Math.Log2(factor.Value)), 1));
        var colour = factor.Value < 1 ? "#d9772b" : "#2f7fd0";
        var kind = factor.Low > 1 || factor.High < 1 ? "sure" : "open";
        return $"<td class=\"{kind}\" style=\"background:{colour}{strength:x2}\">{factor.Value:F2}"
            + $"<small>{FitOutput.Interval(factor)}</small></td>";
    }

    private static string Calibration(FitResult result)
    {
        if (result.Calibration.IsEmpty)
            return "";
        var highest = result.Calibration.Max(bin => Math.Max(bin.Predicted, bin.Observed));
        var rows = result.Calibration.Select(bin =>
            Row(
                [$"{100 * bin.Predicted:F2}%", $"{100 * bin.Observed:F2}%", $"{bin.Views:N0}"],
                $"<td>{Bar(bin.Predicted / highest)}{Bar(bin.Observed / highest)}</td>"
            )
        );
        return Section(
            "Calibration",
            "Held-out views in the order of their predicted click rate. "
                + "The predicted rate (blue) should match the observed one (orange).",
            "bars",
            Table(["Predicted", "Observed", "Views", "Drawn"], rows)
        );
    }

    private static string Candidates(FitResult result) =>
        result.HeldOutPages == 0
            ? ""
            : Section(
                "Models",
                $"{FitOutput.CandidatesTitle(result)}. {string.Join(' ', FitOutput.CandidateNotes(result))}",
                "",
                TextTable(FitOutput.CandidateHeaders, FitOutput.Candidates(result))
            );

    private static string Section(string title, string text, string kind, string table) =>
        $"<h2>{title}</h2>\n<p>{text}</p>\n<div class=\"wide {kind}\">{table}</div>\n";

    private static string TextTable(string[] headers, IEnumerable<string[]> rows) =>
        Table([.. headers.Select(header => header.TrimStart('>'))], rows.Select(cells => Row(cells, "")));

    private static string Bar(double share) =>
        string.Create(CultureInfo.InvariantCulture, $"<span class=\"bar\" style=\"width:{100 * share:F1}%\"></span>");
}
