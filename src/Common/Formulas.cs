namespace Spillover.Common;

internal static class Formulas
{
    /// <summary>Whether a spreadsheet would run the text of a cell. An apostrophe before it prevents that.</summary>
    public static bool LooksLikeOne(ReadOnlySpan<char> text) =>
        text is ['\t' or '\r', ..]
        || text.TrimStart() is ['=' or '+' or '-' or '@' or '＝' or '＋' or '－' or '＠', ..];
}
