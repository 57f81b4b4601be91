using System.Globalization;
using Spillover.Analysis;
using static Spillover.Cli.Output.ComparisonText;
using static Spillover.Cli.Output.Html;

namespace Spillover.Cli.Output;

/// <summary>
/// A comparison as one HTML page, with no script and nothing to fetch. Each chart is a column of its table.
/// </summary>
internal static class ComparisonPage
{
    private const int OwnersEach = 5;

    private const string Names =
        "A name such as exact:vcg says how the slate is chosen, and then how it is priced. exact takes the best slate, "
        + "and rank sorts by bid × quality. Under vcg an advertiser pays what its bids cost the others, under gsp the "
        + "least bid that keeps what it won, and under first-price its bid. logged is what your records show.";

    private const string Style = """
        td:last-child { width: 32%; }
        svg { display: block; width: 100%; height: 1.4rem; }
        .up { fill: #2f7fd0; } .down { fill: #d9772b; } line { stroke: currentColor; }
        @media (max-width: 40rem) {
          th, td { padding: .3rem .25rem; font-size: .8rem; }
          tr > :last-child { display: none; }
        }
        """;

    public static string Render(ComparisonText text) =>
        Page(
            "Would switching earn more?",
            Style,
            Paragraphs("verdict", text.Opening())
                + Paragraphs("note", [Names])
                + "<p>Ranges and whiskers are paired 95% confidence intervals.</p>\n"
                + string.Concat(text.Answers().Select(Section))
        );

    private static string Section(Answer answer) =>
        $"<h2>{answer.Title}</h2>\n{Paragraphs("note", [string.Join(' ', answer.Notes)])}"
        + string.Concat(
            answer
                .Results.Skip(1)
                .Select(result =>
                    MeasureTable(answer.Results[0], result) + OwnerTable(result, isOpen: !answer.IsOfRange)
                )
        );

    private static string MeasureTable(MechanismResult baseline, MechanismResult result)
    {
        static double ShareOf(double part, double whole) => double.IsFinite(part / whole) ? part / whole : 0;
        var measures = Measures(baseline, result).ToList();
        var widest = measures.Max(row =>
            Math.Abs(ShareOf(row.Own.Difference, row.Before)) + Math.Abs(ShareOf(row.Own.Margin, row.Before))
        );
        var rows = measures.Select(row =>
            Row(
                [row.Label, Value(row.Before), Value(row.Own.Value), Changes.WithInterval(row.Own)],
                Bar(
                    ShareOf(row.Own.Difference, row.Before),
                    (ShareOf(row.Own.Low, row.Before), ShareOf(row.Own.High, row.Before)),
                    widest
                )
            )
        );
        return $"<h3>{result.Mechanism} against {baseline.Mechanism}, means of {result.Auctions:N0} auctions</h3>\n"
            + Table(["Measure", $"{baseline.Mechanism}", $"{result.Mechanism}", "Change", "Change, drawn"], rows);
    }

    private static string OwnerTable(MechanismResult result, bool isOpen)
    {
        var movers = new Movers(result, OwnersEach);
        var most = movers.Owners.Select(owner => Math.Abs(owner.Utility)).DefaultIfEmpty().Max();
        var rows = movers.Owners.Select(owner => Row(movers.Cells(owner), Bar(owner.Utility, interval: default, most)));
        return $"<details{(isOpen ? " open" : "")}><summary>Whose spend, clicks or price move most</summary>\n"
            + $"<p>{Text(movers.Summary)} Utility is what the clicks are worth, less their price.</p>\n"
            + $"{Table([.. Movers.Headers, "Utility, drawn"], rows)}</details>\n";
    }

    private static string Row(string[] cells, string chart) => Html.Row(cells, $"<td>{chart}</td>");

    /// <summary>A bar from the middle, on a scale that reaches <paramref name="widest"/> on each side.</summary>
    private static string Bar(double value, (double Low, double High) interval, double widest)
    {
        double At(double x) => 50 + (widest > 0 ? 49 * x / widest : 0);
        static string Line(double x1, double y1, double x2, double y2) =>
            string.Create(
                CultureInfo.InvariantCulture,
                $"<line x1=\"{x1:F2}%\" y1=\"{y1}%\" x2=\"{x2:F2}%\" y2=\"{y2}%\"/>"
            );
        var low = At(interval.Low);
        var high = At(interval.High);
        return string.Create(
                CultureInfo.InvariantCulture,
                $"<svg aria-hidden=\"true\"><rect class=\"{(value < 0 ? "down" : "up")}\" "
                    + $"x=\"{At(Math.Min(value, 0)):F2}%\" y=\"15%\" width=\"{At(Math.Abs(value)) - 50:F2}%\" "
                    + $"height=\"70%\"/>"
            )
            + Line(50, 0, 50, 100)
            + (low != high ? Line(low, 50, high, 50) + Line(low, 30, low, 70) + Line(high, 30, high, 70) : "")
            + "</svg>";
    }
}
