// Finds the best slate of a grid, or of a page that shows a product once, by trying every ad, and none, in each slot
// from the top. As in Search, a branch is left only if it breaks a rule or its bound is too low.
//
// The bound takes every unfilled slot to be as kind to its neighbours as any item is. It has three parts: the items so
// far; the results, from ResultsBound; and the ads to come. ResultsBound counts each of those at one common value. What
// they have beyond that is bounded by giving the best of them the most visible slots.

namespace Spillover.Verification;

internal sealed class GridSearch
{
    private readonly Page _page;
    private readonly RuleBook _rules;
    private readonly Field _field;
    private readonly Clock _clock;
    private readonly int[] _slate;
    private readonly int[] _shown;
    private readonly bool[] _isShown;
    private readonly double _commonValue;

    // For each slot: the most that an ad is seen there, and that of all slots from there on, from the largest.
    private readonly double[] _mostSeen;
    private readonly double[][] _mostSeenFrom;

    // Null on a page without results.
    private readonly ResultsBound? _results;

    public GridSearch(Page page, RuleBook rules, Field field, Clock clock)
    {
        _page = page;
        _rules = rules;
        _field = field;
        _clock = clock;
        _slate = new int[page.Slots];
        _shown = [.. Enumerable.Repeat(Page.Ideal, page.Slots)];
        _isShown = new bool[page.Ads];
        var slots = Enumerable.Range(0, page.Slots);
        _mostSeen = [.. slots.Select(slot => rules.IsOpen(slot, ads: 0) ? page.Seen(_shown, slot) : 0)];
        _mostSeenFrom =
        [
            .. slots
                .Append(page.Slots)
                .Select(slot => _mostSeen[slot..].Where(seen => seen > 0).OrderDescending().ToArray()),
        ];
        if (page.Items.Length == page.Ads)
            return;

        // Any value of 0 or more would do. That of the last ad that could be shown keeps the bound low.
        var mostAds = Math.Min(_mostSeenFrom[0].Length, page.Auction.Rules?.MaxAds ?? page.Slots);
        _commonValue = field.Ads.Take(mostAds).Select(ad => field.Values[ad]).DefaultIfEmpty().Min();
        double[] adWorth = [.. _mostSeen.Select(seen => seen * _commonValue)];
        _results = new ResultsBound(page, rules, field.Values, adWorth, clock);
    }

    /// <exception cref="TimeoutException">The time is up.</exception>
    public void Run(Goal goal) => Visit(goal, slot: 0, results: 0);

    private void Visit(Goal goal, int slot, int results)
    {
        _clock.Tick();
        if (slot == _page.Slots)
        {
            var score = _page.Score(_slate, _field.Values);
            if (score > goal.ToBeat)
                goal.Reach(_slate, score);
            return;
        }

        foreach (var (ad, most) in Branches(slot, results, goal.ToBeat).OrderByDescending(branch => branch.Most))
        {
            if (most <= goal.ToBeat)
                break;
            Visit(goal, slot + 1, Fill(slot, ad, results));
            Clear(slot);
        }
    }

    private List<(int Ad, double Most)> Branches(int slot, int results, double toBeat)
    {
        var branches = new List<(int, double)> { (Page.Empty, MostWith(slot, Page.Empty, results)) };
        if (!_rules.IsOpen(slot, ads: 0))
            return branches;

        // This lets the ad in the slot be shown once more below, and so holds for every ad.
        var besideAd = Most(slot, results);
        foreach (var ad in _field.Ads)
        {
            if (besideAd + _mostSeen[slot] * _field.Values[ad] <= toBeat)
                break;
            if (_rules.Broken(_slate, slot, ad) is null)
                branches.Add((ad, MostWith(slot, ad, results)));
        }

        return branches;
    }

    private double MostWith(int slot, int ad, int results)
    {
        var most = Most(slot, Fill(slot, ad, results));
        Clear(slot);
        return most;
    }

    /// <summary>Returns how many results have then been shown or passed over.</summary>
    private int Fill(int slot, int ad, int results)
    {
        _slate[slot] = ad;
        _shown[slot] = ad;
        if (ad != Page.Empty)
        {
            _isShown[ad] = true;
            return results;
        }

        while (_page.PromoterOf(_page.NextResult(results)) is { } promoter && _isShown[promoter])
            results++;
        _shown[slot] = _page.NextResult(results);
        return _shown[slot] == Page.Empty ? results : results + 1;
    }

    private void Clear(int slot)
    {
        if (_slate[slot] != Page.Empty)
            _isShown[_slate[slot]] = false;
        _shown[slot] = Page.Ideal;
    }

    /// <summary>
    /// The bound on all pages that begin as this one does, down to a slot. An ideal item there adds nothing.
    /// </summary>
    private double Most(int last, int results)
    {
        var most = _results?.After(_shown.AsSpan(0, last + 1), results) ?? 0;
        var ads = 0;
        for (var slot = 0; slot <= last; slot++)
        {
            var item = _shown[slot];
            var isUncountedResult = item >= _page.Ads && slot > last - _results!.Delay;
            if (item >= 0 && !isUncountedResult)
                most += _field.Values[item] * _page.Seen(_shown, slot);
            ads += item != Page.Empty && item < _page.Ads ? 1 : 0;
        }

        var seen = _mostSeenFrom[last + 1];
        var room = Math.Min(seen.Length, (_page.Auction.Rules?.MaxAds ?? _page.Slots) - ads);
        var placed = 0;
        foreach (var ad in _field.Ads)
        {
            if (placed >= room || _field.Values[ad] <= _commonValue)
                break;
            if (!_isShown[ad])
                most += seen[placed++] * (_field.Values[ad] - _commonValue);
        }

        return most;
    }
}
