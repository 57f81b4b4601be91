namespace Spillover.Input;

/// <summary>The words that stand for the engine's choices in files and on the command line.</summary>
internal static class Keywords
{
    public static readonly string[] ModelTypes = ["position", "cascade", "slot-ad", "ad-ad"];
    public static readonly string[] EmptySlots = ["blocks", "neutral", "resets"];
    public static readonly string[] PricingRules = ["vcg", "gsp", "first-price"];
    public static readonly string[] Allocators = [.. Allocator.All.Select(allocator => allocator.Name)];

    public static string Name(this ClickModelType type) => ModelTypes[(int)type];

    public static string Name(this EmptySlot meaning) => EmptySlots[(int)meaning];

    public static string Name(this PricingRule rule) => PricingRules[(int)rule];

    /// <summary>The word's place among the choices, in any letter case, or −1.</summary>
    public static int Find(string[] choices, string word) =>
        Array.FindIndex(choices, choice => word.AsSpan().Trim().Equals(choice, StringComparison.OrdinalIgnoreCase));

    /// <summary>What to write instead of a word that is none of the choices.</summary>
    public static string Advice(string[] choices, string word)
    {
        var typed = word.Length > 40 ? "" : word.ToUpperInvariant();
        var (distance, nearest) = choices.Select(choice => (Distance(typed, choice.ToUpperInvariant()), choice)).MinBy(pair => pair.Item1);
        var contained = choices.FirstOrDefault(choice => choice.Length > 2 && typed.Contains(choice, StringComparison.OrdinalIgnoreCase));
        var suggestion = distance <= Math.Max(1, (nearest.Length + 1) / 3) ? nearest : contained;
        return suggestion is null ? $"expected one of {string.Join(", ", choices)}" : $"did you mean '{suggestion}'?";
    }

    /// <summary>The fewest insertions, deletions, changes and swaps of neighbours from one word to the other.</summary>
    private static int Distance(string from, string to)
    {
        var cost = new int[from.Length + 1, to.Length + 1];
        for (var i = 0; i <= from.Length; i++)
        {
            for (var j = 0; j <= to.Length; j++)
            {
                cost[i, j] = i == 0 || j == 0
                    ? i + j
                    : Math.Min(Math.Min(cost[i - 1, j], cost[i, j - 1]) + 1, cost[i - 1, j - 1] + (from[i - 1] == to[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && from[i - 1] == to[j - 2] && from[i - 2] == to[j - 1])
                    cost[i, j] = Math.Min(cost[i, j], cost[i - 2, j - 2] + 1);
            }
        }

        return cost[from.Length, to.Length];
    }
}
