using Spillover.Learning.Reporting;

namespace Spillover.Learning;

/// <summary>What a log can and can't show.</summary>
internal static class Diagnostics
{
    public const string NeedsPages =
        "The log has totals but no pages. Externalities need pages, which tell what stood above each ad, so only "
        + "position can be fitted.";

    private const string Association =
        "the factors show association, not cause: another slate may not get the clicks that they predict.";

    private const double LeastMovingShare = 0.2;

    // On fewer, a click on each may be chance.
    private const int LeastPagesAllClicked = 20;
    private const int LeastClicksForTrend = 100;

    public static bool EveryRowIsClicked(ClickLog log) =>
        log.Click.Contains(true) && Enumerable.Range(0, log.Rows).All(row => log.Clicks(row) == log.Views(row));

    /// <summary>Whether a slot that some pages fill is skipped on others.</summary>
    public static bool HasEmptyAdSlots(ClickLog log)
    {
        var held = log.HeldSlots;
        return Enumerable
            .Range(0, log.Pages)
            .Any(page =>
                held[log.PageStart[page + 1] - log.PageStart[page] - 1] != log.Slot[log.PageStart[page + 1] - 1]
            );
    }

    /// <summary>Whether a slot that no page fills lies between two that some do.</summary>
    public static bool SkipsSlots(ClickLog log) => log.HeldSlots.Length < log.Slots - log.HeldSlots[0];

    /// <param name="log">The whole log.</param>
    /// <param name="experiment">Its explored pages, if any.</param>
    /// <param name="order">That of those, or else of the log.</param>
    /// <param name="wasCompared">Whether models were.</param>
    public static IEnumerable<string> Warnings(ClickLog log, ClickLog? experiment, Order order, bool wasCompared)
    {
        var pages = experiment is null ? "pages" : "explored pages";
        string?[] warnings =
        [
            NeverHeld(log),
            log.HasPages ? null : NeedsPages,
            OfClicks(log),
            OfResults(log),
            AdsNeverMeetResults(experiment ?? log),
            IncludesPosition(log),
            wasCompared ? null : $"The log has too few {pages} to hold some out, so nothing was compared.",
            experiment is not null && order == Order.NotRandom
                ? "The pages that are marked as explored are not in a random order, so they count as no experiment. "
                    + "Check the column, and whether rules tie ads to their slots."
                : null,
        ];
        return warnings.OfType<string>().Concat(OfOrder(experiment ?? log, order, isMarked: experiment is not null));
    }

    private static string? NeverHeld(ClickLog log)
    {
        int[] slots = [.. Enumerable.Range(0, log.Slots).Except(log.HeldSlots)];
        if (slots.Length == 0)
            return null;
        var runs = slots
            .Index()
            .GroupBy(slot => slot.Item - slot.Index, slot => slot.Item + 1)
            .Select(run => run.Count() == 1 ? $"{run.First()}" : $"{run.First()} to {run.Last()}");
        return $"{(slots.Length == 1 ? "Slot" : "Slots")} {Wording.List(runs)} never held an ad in this log, "
            + "so the model's adSlots keeps ads out of there. An ad-ad link can't reach across such a slot: "
            + "log the organic results that stood there, or number only the ad slots.";
    }

    private static string? OfClicks(ClickLog log)
    {
        bool HasClick(int page) => log.Click.AsSpan(log.PageStart[page]..log.PageStart[page + 1]).Contains(true);
        if (!log.Click.Contains(true))
            return "The log has no clicks, so every quality is near 0.";
        if (EveryRowIsClicked(log))
            return "Every row has a click, so every quality is near 1. "
                + "The log must also have the ads that weren't clicked.";
        if (log.Counts is null && log.Pages >= LeastPagesAllClicked && Enumerable.Range(0, log.Pages).All(HasClick))
        {
            return "Every page has a click. If pages without one were left out, all rates are too high, and a good ad "
                + "seems to take clicks from its neighbours even if it doesn't.";
        }

        return null;
    }

    private static string? OfResults(ClickLog log)
    {
        var anyIsSeen = Enumerable.Range(0, log.Rows).Any(row => log.IsResult[log.AdAt(row)] && !log.Unseen[row]);
        return !log.HasResults || anyIsSeen
            ? null
            : "The log doesn't tell of clicks on organic results. "
                + "It shows what results do to ads, but their own click rates are guesses.";
    }

    private static string? AdsNeverMeetResults(ClickLog log)
    {
        var uses = log.SlotUses();
        return uses.Contains(SlotUse.Both) || !uses.Contains(SlotUse.Ads) || !uses.Contains(SlotUse.Results)
            ? null
            : "The ads' slots never vary: no slot holds an ad on one page and a result on another. So what an ad does "
                + "can't be told apart from what a result does, or from the slot's prominence, and the links between "
                + "ads and results are guesses. Leave some ads out at random, as --explore does.";
    }

    /// <summary>
    /// Predictions may fall down the page just because the best ads stand first. Then clicks fall faster still. If they
    /// don't, the predictions already hold the fall.
    /// </summary>
    private static string? IncludesPosition(ClickLog log)
    {
        if (!log.AdsArePredicted || log.AdSlots() is not { Length: > 1 } slots)
            return null;
        var halves = new (double Views, double Expected, double Clicks)[2];
        for (var row = 0; row < log.Rows; row++)
        {
            if (log.IsResult[log.AdAt(row)])
                continue;
            ref var half = ref halves[log.Slot[row] < slots[slots.Length / 2] ? 0 : 1];
            half.Views += log.Views(row);
            half.Expected += log.Views(row) * log.Prediction(row)!.Value;
            half.Clicks += log.Clicks(row);
        }

        var upper = halves[0];
        var lower = halves[1];
        var predictedFall = lower.Expected / lower.Views / (upper.Expected / upper.Views);
        var furtherFall = lower.Clicks / lower.Expected / (upper.Clicks / upper.Expected);
        var seemsSo =
            Math.Min(upper.Clicks, lower.Clicks) >= LeastClicksForTrend && predictedFall < 0.85 && furtherFall > 0.9;
        return !seemsSo
            ? null
            : "The quality column seems to include position already: it falls down the page as fast as the clicks do. "
                + "The model then takes the lower slots for as good as the top. "
                + "Export each prediction as if for the top slot.";
    }

    private static IEnumerable<string> OfOrder(ClickLog log, Order order, bool isMarked)
    {
        if (order == Order.LooksRandom || (isMarked && order == Order.Unknown))
            yield break;
        if (!log.AdsArePredicted && WhyPositionIsUnclear(log) is { } reason)
        {
            yield return order == Order.NotRandom
                ? $"This log can't tell position from quality: {reason}. Randomise some pages with --explore."
                : $"Unless its order was random, this log can't tell position from quality: {reason}.";
        }

        if (log.HasPages && log.Rows > log.Pages)
        {
            yield return order == Order.NotRandom
                ? $"The order of the ads was not random, so {Association}"
                : $"Unless the order of the ads was randomised, {Association}";
        }
    }

    /// <summary>
    /// A slot's prominence can be told from its ads' quality only through ads also seen in other slots.
    /// </summary>
    private static string? WhyPositionIsUnclear(ClickLog log)
    {
        var held = log.AdSlots();
        if (held.Length < 2)
            return null;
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

        var moving = log.Item.Where(item => !log.IsResult[log.Items[item].Ad]).Average(item => moves[item] ? 1 : 0);
        int[] apart = [.. held.Where(slot => Root(slot) != Root(held[0])).Select(slot => slot + 1)];
        return moving < LeastMovingShare
                ? $"only {100 * moving:F0}% of its rows are of ads that were seen in more than one slot"
            : apart.Length > 0
                ? $"no chain of ads seen in several slots joins slot {held[0] + 1} to slot {string.Join(", ", apart)}"
            : null;
    }
}
