using System.Text.RegularExpressions;
using Spillover.Tables.Formats;

namespace Spillover.Tables.Columns;

/// <summary>Knows the rows of a report that are no data: totals and footers.</summary>
internal static partial class Remarks
{
    private const int LongestLabel = 200;

    /// <summary>Whether a name is one that rows of totals have. An ad can have it too.</summary>
    public static bool IsTotalLabel(ReadOnlySpan<char> name) =>
        name.Length <= LongestLabel && TotalLabel().IsMatch(name);

    /// <summary>Whether it is one that no ad has.</summary>
    public static bool IsSureTotalLabel(ReadOnlySpan<char> name) => SureTotalLabel().IsMatch(name);

    /// <summary>
    /// For a row that lacks what data has: whether any cell calls it a total, as "Total: Account" or "Monday Total" do.
    /// </summary>
    public static bool HasTotalLabel(Sheet sheet)
    {
        for (var cell = 0; cell < sheet.Cells; cell++)
        {
            var text = sheet.Cell(cell);
            if (
                IsTotalLabel(text)
                || text.EndsWith(" total", StringComparison.OrdinalIgnoreCase)
                || text.StartsWith("total ", StringComparison.OrdinalIgnoreCase)
            )
                return true;
        }

        return false;
    }

    /// <summary>
    /// Whether the row is a line of prose. A lone name could be an ad that has lost its other cells, so that counts
    /// only if it stands apart, or reads as nothing but a footer does.
    /// </summary>
    /// <param name="sheet">At the row.</param>
    /// <param name="adCell">The cell of the ad's id.</param>
    /// <param name="afterRemark">Whether the row above was a total or a footer.</param>
    public static bool IsFooter(Sheet sheet, int adCell, bool afterRemark)
    {
        var text = sheet.Cell(0);
        if (text.Length < 2 || (!text.Contains(' ') && text[0] != '©'))
            return false;
        var isAlone = Enumerable.Range(1, sheet.Cells - 1).All(cell => sheet.Cell(cell).IsEmpty);
        var standsApart = sheet.IsAfterEmptyRow || afterRemark;
        if (!isAlone)
            return (standsApart || sheet.Cells != sheet.Header.Length) && Stamp().IsMatch(text);
        return Stamp().IsMatch(text)
            || (standsApart && (adCell != 0 || text.Count(' ') > 1 || text.Contains(':')))
            || (sheet.Cells < sheet.Header.Length && FooterStart().IsMatch(text));
    }

    [GeneratedRegex(
        """
            ^(?: (?:grand\ |sub-?|overall\ )?totals? | totale | totaal | total\ (?:général|general|geral|results) | sum | summe | gesamt
               | gesamtergebnis | gesamtsumme | somme | suma | razem | итого | всего | 合計 | 合计 | 总计 | 総計 | 합계 | average | mean )
            \ *(?: $ | [:：(] | [-–]\  )
            """,
        RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace | RegexOptions.CultureInvariant
    )]
    private static partial Regex TotalLabel();

    [GeneratedRegex(
        "^(?:(?:grand |sub-?)totals?|total "
            + "(?:général|general|geral)|gesamtergebnis|gesamtsumme|итого|合計|合计|总计|総計|합계):?$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex SureTotalLabel();

    // A copyright line, a count of rows, or the date on which a report was made.
    [GeneratedRegex(
        """
            ^(?: © | (?:\(c\)|copyright)\ (?:©|[0-9]{4})
               | \(?[0-9]+\ rows?\b
               | (?:report\ )?(?:generated|exported|downloaded|printed)\b.{0,60}[0-9] )
            """,
        RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace | RegexOptions.CultureInvariant
    )]
    private static partial Regex Stamp();

    [GeneratedRegex(
        @"^(?:[#*] |(?:source|notes?|rows|total rows):|end of |(?:generated|exported|created) (?:by|on|at) )",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex FooterStart();
}
