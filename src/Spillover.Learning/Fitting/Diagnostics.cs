namespace Spillover.Learning.Fitting;

/// <summary>What a log can and can't show.</summary>
internal static class Diagnostics
{
    private const double LeastMovingShare = 0.2;

    public static bool HasGaps(ClickLog log) =>
        Enumerable.Range(0, log.Pages).Any(page => log.Slot[log.PageStart[page + 1] - 1] + 1 != log.PageStart[page + 1] - log.PageStart[page]);

    public static IEnumerable<string> Warnings(ClickLog log, int heldOutPages)
    {
        // A slot's prominence can be told from its ads' quality only through ads that were also seen in other slots.
        var firstSlot = new int[log.Items.Length];
        var moves = new bool[log.Items.Length];
        int[] joinedTo = [.. Enumerable.Range(0, log.Slots)];
        int Root(int slot) => joinedTo[slot] == slot ? slot : joinedTo[slot] = Root(joinedTo[slot]);
        for (var row = 0; row < log.Rows; row++)
        {
            ref var first = ref firstSlot[log.Item[row]];
            first = first == 0 ? log.Slot[row] + 1 : first;
            moves[log.Item[row]] |= first != log.Slot[row] + 1;
            var (one, other) = (Root(first - 1), Root(log.Slot[row]));
            joinedTo[Math.Max(one, other)] = Math.Min(one, other);
        }

        var moving = (double)log.Item.Count(item => moves[item]) / log.Rows;
        int[] apart = [.. Enumerable.Range(0, log.Slots).Where(slot => Root(slot) != 0).Select(slot => slot + 1)];
        if (log.Slots > 1 && (moving < LeastMovingShare || apart.Length > 0))
        {
            yield return "This log can't tell position from quality: "
                + (moving < LeastMovingShare ? $"only {100 * moving:F0}% of its rows are of ads that were seen in more than one slot." : $"no chain of ads seen in several slots joins slot 1 to slot {string.Join(", ", apart)}.")
                + " Show some pages in a random order.";
        }

        if (!log.Click.Contains(true))
            yield return "The log has no clicks, so every quality is near 0.";
        if (heldOutPages == 0)
            yield return "The log has too few pages to hold some out, so nothing was compared.";
        yield return "Unless the order of the ads was randomised, the factors show association, not cause: another slate may not get the clicks that they predict.";
    }
}
