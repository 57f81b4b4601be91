using System.Collections.Immutable;
using System.Globalization;
using System.Net;
using Spillover.Analysis;

namespace Spillover.Cli.Output;

/// <summary>
/// A comparison as one HTML page, with no script and nothing to fetch. Each chart is a column of its table.
/// </summary>
internal static class ComparisonPage
{
    public static string Render(ImmutableArray<MechanismResult> results) =>
        $$"""
            <!doctype html>
            <html lang="en">
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
            <title>What switching would change</title>
            <style>
            :root { color-scheme: light dark; }
            body { font: 16px/1.5 system-ui, sans-serif; max-width: 62rem; margin: 2rem auto; padding: 0 1rem; }
            .note { border-left: 4px solid #c98a00; padding: .3rem .8rem; background: #c98a0018; }
            .scroll { overflow-x: auto; }
            table { border-collapse: collapse; width: 100%; font-variant-numeric: tabular-nums; }
            th, td { padding: .35rem .6rem; text-align: right; border-bottom: 1px solid #8884; white-space: nowrap; }
            th:first-child { text-align: left; white-space: normal; overflow-wrap: anywhere; min-width: 7rem; }
            td:last-child { width: 36%; min-width: 10rem; }
            svg { display: block; width: 100%; height: 1.4rem; }
            .up { fill: #2f7fd0; } .down { fill: #d9772b; } line { stroke: currentColor; }
            </style>
            <h1>What switching would change</h1>
            {{string.Concat(
                ComparisonOutput.TimeOuts(results).Prepend(Comparison.Caveat).Select(note =>
                    $"<p class=\"note\">{Text(note)}</p>\n"
                )
            )}}
            {{string.Concat(results.Skip(1).Select(result => Section(results[0], result)))}}
            </html>

            """;

    private static string Text(string text) => WebUtility.HtmlEncode(Terminal.Inert(text));

    private static string Section(MechanismResult baseline, MechanismResult result)
    {
        var measures = ComparisonOutput
            .Measures(baseline, result)
            .Select(row =>
                (
                    row.Label,
                    row.Own,
                    row.Before,
                    Share: Finite(row.Own.Difference / row.Before),
                    Margin: Finite(row.Own.Margin / row.Before)
                )
            )
            .ToList();
        var owners = ComparisonOutput.Extremes(result, 10).ToList();
        var widest = measures.Max(row => Math.Abs(row.Share) + row.Margin);
        var most = owners.Select(owner => Math.Abs(owner.Utility)).DefaultIfEmpty().Max();
        return $"""
            <h2>{result.Mechanism} against {baseline.Mechanism}</h2>
            <p>Means of {result.Auctions:N0} auctions. Whiskers are paired 95% confidence intervals.</p>
            {Table(["Measure", $"{baseline.Mechanism}", $"{result.Mechanism}", "Change", "Change, drawn"], measures.Select(row =>
                Row(row.Label, [ComparisonOutput.Value(row.Before), ComparisonOutput.Value(row.Own.Value), ComparisonOutput.Change(row.Own)], Bar(row.Share, row.Margin, widest))))}
            <h3>Who gains and loses</h3>
            <p>{ComparisonOutput.Summary(result)} These change most, summed over all auctions. Utility is clicks × (bid − price).</p>
            {Table(["Advertiser", "Clicks", "Spend", "Utility", "Utility, drawn"], owners.Select(owner =>
                Row(ComparisonOutput.NameOf(owner, result), [Screen.Number(owner.Clicks), Screen.Number(owner.Spend), Screen.Number(owner.Utility)], Bar(owner.Utility, 0, most))))}

            """;

        static double Finite(double value) => double.IsFinite(value) ? value : 0;
    }

    private static string Table(string[] headers, IEnumerable<string> rows) =>
        $"<div class=\"scroll\"><table>\n<tr>{string.Concat(headers.Select(header => $"<th scope=\"col\">{Text(header)}</th>"))}</tr>\n{string.Concat(rows)}</table></div>";

    private static string Row(string name, string[] cells, string chart) =>
        $"<tr><th scope=\"row\">{Text(name)}</th>{string.Concat(cells.Select(cell => $"<td>{Text(cell)}</td>"))}<td>{chart}</td></tr>\n";

    /// <summary>A bar from the middle, on a scale that reaches <paramref name="widest"/> on each side.</summary>
    private static string Bar(double value, double margin, double widest)
    {
        double At(double x) => 50 + (widest > 0 ? 49 * x / widest : 0);
        static string Line(double x1, double y1, double x2, double y2) =>
            string.Create(
                CultureInfo.InvariantCulture,
                $"<line x1=\"{x1:F2}%\" y1=\"{y1}%\" x2=\"{x2:F2}%\" y2=\"{y2}%\"/>"
            );
        var low = At(value - margin);
        var high = At(value + margin);
        return string.Create(
                CultureInfo.InvariantCulture,
                $"<svg aria-hidden=\"true\"><rect class=\"{(value < 0 ? "down" : "up")}\" "
                    + $"x=\"{At(Math.Min(value, 0)):F2}%\" y=\"15%\" width=\"{At(Math.Abs(value)) - 50:F2}%\" "
                    + $"height=\"70%\"/>"
            )
            + Line(50, 0, 50, 100)
            + (margin > 0 ? Line(low, 50, high, 50) + Line(low, 30, low, 70) + Line(high, 30, high, 70) : "")
            + "</svg>";
    }
}
