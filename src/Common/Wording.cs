using System.Globalization;

namespace Spillover.Common;

/// <summary>The parts that messages are made of, so that all packages word them alike.</summary>
internal static class Wording
{
    private const int LongestQuote = 60;
    private const int LongestMisspelling = 40;

    /// <summary>Text of the user's, quoted and cut to a length that fits a message.</summary>
    public static string Quote(ReadOnlySpan<char> text)
    {
        if (text.Length <= LongestQuote)
            return $"'{text}'";
        var kept = text[..(LongestQuote - "...".Length)];
        if (char.IsHighSurrogate(kept[^1]))
            kept = kept[..^1];
        return $"'{kept}...'";
    }

    /// <summary>As in 'a', 'b' and 3 more.</summary>
    public static string QuoteSome(IEnumerable<string> names, int most = 3) =>
        List(names.Select(name => Quote(name)), most);

    /// <summary>As in a, b and 3 more.</summary>
    public static string List(IEnumerable<string> items, int most = int.MaxValue)
    {
        var all = items.ToList();
        var listed = all.Take(most).ToList();
        if (all.Count > most)
            listed.Add($"{Number(all.Count - most)} more");
        return listed.Count < 2 ? string.Concat(listed) : $"{string.Join(", ", listed[..^1])} and {listed[^1]}";
    }

    /// <summary>As in 1 row, or 1,200 rows.</summary>
    public static string Count(long count, string noun) => $"{Number(count)} {noun}{(count == 1 ? "" : "s")}";

    public static string Number(long number) => number.ToString("N0", CultureInfo.InvariantCulture);

    /// <summary>The word's place among the choices, in any letter case, or −1.</summary>
    public static int Find(string[] choices, string word) =>
        Array.FindIndex(choices, choice => word.AsSpan().Trim().Equals(choice, StringComparison.OrdinalIgnoreCase));

    /// <summary>What to write instead of a word that is none of the choices.</summary>
    public static string Advice(string[] choices, string word) =>
        Suggestion(choices, word) is { } suggestion
            ? $"did you mean '{suggestion}'?"
            : $"expected one of {string.Join(", ", choices)}";

    /// <summary>The choice that the word is a slip for, or that it contains, if any.</summary>
    public static string? Suggestion(string[] choices, string word)
    {
        var typed = word.Length > LongestMisspelling ? "" : word.ToUpperInvariant();
        var nearest = choices.MinBy(choice => Distance(typed, choice.ToUpperInvariant()))!;
        if (Distance(typed, nearest.ToUpperInvariant()) <= Math.Max(1, (nearest.Length + 1) / 3))
            return nearest;
        return choices.FirstOrDefault(choice =>
            choice.Length > 2 && typed.Contains(choice, StringComparison.OrdinalIgnoreCase)
        );
    }

    /// <summary>
    /// Stricter than <see cref="Suggestion"/>, for where other words are allowed. A short choice has only its plural.
    /// </summary>
    public static bool IsSlipFor(string choice, string word)
    {
        if (word.Length > LongestMisspelling)
            return false;
        var meant = choice.ToUpperInvariant();
        var typed = string.Concat(word.ToUpperInvariant().Where(char.IsLetterOrDigit));
        var mostEdits = choice.Length switch
        {
            < 5 => 0,
            < 9 => 1,
            _ => 2,
        };
        return typed == $"{meant}S" || Distance(typed, meant) <= mostEdits;
    }

    /// <summary>The fewest insertions, deletions, changes and swaps of neighbours from one word to the other.</summary>
    private static int Distance(string from, string to)
    {
        var cost = new int[from.Length + 1, to.Length + 1];
        for (var i = 0; i <= from.Length; i++)
        {
            for (var j = 0; j <= to.Length; j++)
            {
                if (i == 0 || j == 0)
                {
                    cost[i, j] = i + j;
                    continue;
                }

                var byChange = cost[i - 1, j - 1] + (from[i - 1] == to[j - 1] ? 0 : 1);
                var byInsertion = Math.Min(cost[i - 1, j], cost[i, j - 1]) + 1;
                cost[i, j] = Math.Min(byChange, byInsertion);
                if (i > 1 && j > 1 && from[i - 1] == to[j - 2] && from[i - 2] == to[j - 1])
                    cost[i, j] = Math.Min(cost[i, j], cost[i - 2, j - 2] + 1);
            }
        }

        return cost[from.Length, to.Length];
    }
}
