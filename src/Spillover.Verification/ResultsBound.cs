// The most that the organic results can add from some slot on, where ads are unknown and as kind as any could be.
//
// It tries every way to go on: an ad, or the next result, or a later one if the ads could have taken those between off
// the page. Each ad counts as worth a fixed amount, so that it is worth making room for. A result is counted once the
// slots within its reach are filled. The rest depends only on the last few slots, and is remembered by them.

namespace Spillover.Verification;

/// <param name="page">The auction.</param>
/// <param name="rules">Its rules.</param>
/// <param name="values">Each item's value.</param>
/// <param name="adWorth">For each slot, what an ad counts as there.</param>
/// <param name="clock">Is looked at as the table fills.</param>
internal sealed class ResultsBound(Page page, RuleBook rules, double[] values, double[] adWorth, Clock clock)
{
    // Past this many entries, the table would take too much memory.
    private const int MostEntries = 2_000_000;

    private readonly Dictionary<string, double> _table = [];
    private readonly int[] _shown = new int[page.Slots];
    private readonly int _remembered = page.Grid is { } grid ? 2 * grid.Reach : Math.Min(page.Window, 2);

    /// <summary>The result in a slot is counted when the slot that is so many further on is filled.</summary>
    public int Delay { get; } = page.Grid?.Reach ?? 0;

    /// <summary>What the results not yet counted, and further ads, can add to the top of a page.</summary>
    /// <param name="shown">Its items.</param>
    /// <param name="results">How many results it has shown or passed over.</param>
    /// <exception cref="TimeoutException">The time is up, or there are too many ways.</exception>
    public double After(ReadOnlySpan<int> shown, int results)
    {
        Span<char> key = stackalloc char[_remembered + 2];
        key[0] = (char)shown.Length;
        key[1] = (char)results;
        for (var back = 1; back <= _remembered; back++)
            key[back + 1] =
                back > shown.Length || shown[^back] < page.Ads
                    ? Unnamed(shown, back)
                    : (char)(shown[^back] - page.Ads + 2);
        if (_table.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(key, out var known))
            return known;

        clock.Tick();
        if (_table.Count > MostEntries)
            throw new TimeoutException();
        var most = shown.Length == page.Slots ? Uncounted(shown) : BestWayOn(shown, results);
        _table[new string(key)] = most;
        return most;
    }

    private static char Unnamed(ReadOnlySpan<int> shown, int back) =>
        back <= shown.Length && shown[^back] == Page.Empty ? (char)1 : (char)0;

    private double BestWayOn(ReadOnlySpan<int> shown, int results)
    {
        var slot = shown.Length;
        var most = With(shown, page.NextResult(results), results);
        for (var passed = results; passed < slot && page.PromoterOf(page.NextResult(passed)) is not null; passed++)
            most = Math.Max(most, With(shown, page.NextResult(passed + 1), passed + 1));
        var leastAds = page.NextResult(results) == Page.Empty ? 0 : slot - results;
        return rules.IsOpen(slot, leastAds) ? Math.Max(most, adWorth[slot] + With(shown, Page.Ideal, results)) : most;
    }

    private double With(ReadOnlySpan<int> shown, int item, int results)
    {
        int[] longer = [.. shown, item];
        return Counted(longer, shown.Length - Delay) + After(longer, results + (item >= page.Ads ? 1 : 0));
    }

    private double Uncounted(ReadOnlySpan<int> shown)
    {
        var sum = 0.0;
        for (var slot = page.Slots - Delay; slot < page.Slots; slot++)
            sum += Counted(shown, slot);
        return sum;
    }

    /// <summary>What a slot adds if it shows a result, judged by no more than the table's key knows.</summary>
    private double Counted(ReadOnlySpan<int> shown, int slot)
    {
        if (slot < 0 || shown[slot] < page.Ads)
            return 0;
        Array.Fill(_shown, Page.Ideal);
        for (var known = Math.Max(0, shown.Length - 1 - _remembered); known < shown.Length; known++)
            _shown[known] = shown[known] >= 0 && shown[known] < page.Ads ? Page.Ideal : shown[known];
        return values[shown[slot]] * page.Seen(_shown, slot);
    }
}
