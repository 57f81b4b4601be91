namespace Spillover.Learning.Fitting;

/// <summary>What a log can and can't show.</summary>
internal static class Diagnostics
{
    public const string NeedsPages =
        "The log has totals but no pages. Externalities need pages, which tell what stood above each ad, so only "
        + "position can be fitted.";

    private const double LeastMovingShare = 0.2;

    public static bool HasGaps(ClickLog log) =>
        Enumerable
            .Range(0, log.Pages)
            .Any(page => log.Slot[log.PageStart[page + 1] - 1] + 1 != log.PageStart[page + 1] - log.PageStart[page]);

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
            var one = Root(first - 1);
            var other = Root(log.Slot[row]);
            joinedTo[Math.Max(one, other)] = Math.Min(one, other);
        }

        var moving = (double)log.Item.Count(item => moves[item]) / log.Rows;
        int[] held = [.. log.Slot.Distinct().Order().Select(slot => (int)slot)];
        int[] apart = [.. held.Where(slot => Root(slot) != held[0]).Select(slot => slot + 1)];
        if (held.Length < log.Slots)
            yield return NeverHeld([.. Enumerable.Range(0, log.Slots).Except(held)]);
        if (!log.HasPages)
            yield return NeedsPages;
        if (held.Length > 1 && (moving < LeastMovingShare || apart.Length > 0))
        {
            yield return "This log can't tell position from quality: "
                + (
                    moving < LeastMovingShare
                        ? $"only {100 * moving:F0}% of its rows are of ads that were seen in more than one slot."
                        : $"no chain of ads seen in several slots joins slot {held[0] + 1} to slot "
                            + $"{string.Join(", ", apart)}."
                )
                + " Show some pages in a random order.";
        }

        if (!log.Click.Contains(true))
            yield return "The log has no clicks, so every quality is near 0.";
        if (heldOutPages == 0)
            yield return "The log has too few pages to hold some out, so nothing was compared.";
        yield return "Unless the order of the ads was randomised, the factors show association, not cause: another "
            + "slate may not get the clicks that they predict.";
    }

    private static string NeverHeld(int[] slots)
    {
        var runs = slots
            .Index()
            .GroupBy(slot => slot.Item - slot.Index, slot => slot.Item + 1)
            .Select(run => run.Count() == 1 ? $"{run.First()}" : $"{run.First()} to {run.Last()}");
        return $"{(slots.Length == 1 ? "Slot" : "Slots")} {Wording.List(runs)} never held an ad in this log. "
            + "The model's prominence there is a guess, and an auction under it may still put ads there. "
            + "If ads can't stand there, number only the ad slots in the log.";
    }
}
