// The paper's Algorithm 1: the best slate when the links above 0 form no cycle, with a full window, without reset.
//
// A link of 0 ends all clicks below it, so only paths of the graph matter, and in topological order a path only goes
// forwards: it can't show an ad twice. The best welfare from slot m down with ad i in it, for each unit of attention,
// is
//     best[m, i] = prominence[m] × value[i] + the largest link(i, j) × best[m + 1, j] over later ads j.
// That is O(K·N²), and exact at any prominence.

using Spillover.Compilation;
using Spillover.Runtime;

namespace Spillover.Allocation.Paper;

internal sealed class DagSolver : IRangeSolver
{
    private readonly Market _market;
    private readonly Deadline _deadline;
    private readonly int[] _order;
    private readonly double[] _best;
    private readonly int[] _next;

    public DagSolver(Market market, Deadline deadline)
    {
        _market = market;
        _deadline = deadline;
        var pairs = (double)market.Count * market.Count;
        new Conditions(market)
            .Need(market.Links.Type == ClickModelType.AdAd, "model.type", "the ad-ad model")
            .AdAdWithoutReset()
            .FullWindow()
            .NoRules()
            .Work(pairs * (market.Slots + 10) / 2, market.Slots, stepsOnce: 20 * pairs)
            .Check();
        _order = [.. SortTopologically().Where(market.IsEligible)];
        _best = market.Scratch.Dirty<double>(_order.Length * market.Slots);
        _next = market.Scratch.Dirty<int>(_order.Length * market.Slots);
    }

    public double? Guarantee => 1;

    public Solution Solve() => Pivot(_market.Values);

    public Solution Pivot(ReadOnlySpan<double> values)
    {
        var slots = _market.Slots;
        var top = -1;
        for (var i = _order.Length - 1; i >= 0 && !_deadline.Spend((_order.Length - i) * (slots + 10L)); i--)
        {
            var best = _best.AsSpan(i * slots, slots);
            best.Clear();
            _next.AsSpan(i * slots, slots).Fill(-1);
            for (var j = i + 1; j < _order.Length; j++)
            {
                var link = _market.Links.Between(0, _order[i], _order[j]);
                for (var slot = 0; link > 0 && slot < slots - 1; slot++)
                {
                    if (link * _best[j * slots + slot + 1] > best[slot])
                    {
                        best[slot] = link * _best[j * slots + slot + 1];
                        _next[i * slots + slot] = j;
                    }
                }
            }

            for (var slot = 0; slot < slots; slot++)
                best[slot] += _market.Prominence[slot] * values[_order[i]];
            top = top < 0 || best[0] >= _best[top * slots] ? i : top;
        }

        var slate = _market.EmptySlate();
        for (int slot = 0, i = top; i >= 0; i = _next[i * slots + slot++])
            slate.Span[slot] = _order[i];
        if (top < 0 && !_market.Ranking.IsEmpty)
            slate.Span[0] = _market.Ranking[0];
        return new Solution(slate, !_deadline.Struck);
    }

    /// <summary>All ads, eligible or not, so that no bid decides whether the auction is refused.</summary>
    private List<int> SortTopologically()
    {
        var ads = _market.ByLot();
        var linksInto = new int[_market.Count];
        for (var i = 0; i < ads.Length && !_deadline.Spend(10L * ads.Length); i++)
            linksInto[ads[i]] = ads.Count(above => Linked(above, ads[i]));

        var order = ads.Where(ad => linksInto[ad] == 0).ToList();
        for (var i = 0; i < order.Count && !_deadline.Spend(10L * ads.Length); i++)
        {
            foreach (var below in ads)
            {
                if (Linked(order[i], below) && --linksInto[below] == 0)
                    order.Add(below);
            }
        }

        if (order.Count < ads.Length && !_deadline.Struck)
            new Conditions(_market)
                .Need(
                    false,
                    "model",
                    $"factors above 0 that form no cycle, but "
                        + $"{DescribeCycle([.. ads.Where(ad => linksInto[ad] > 0)])} is one"
                )
                .Check();
        return order;
    }

    /// <summary>Each ad that is left has a link from another, so going back along them must come round.</summary>
    private string DescribeCycle(int[] left)
    {
        List<int> path = [left[0]];
        while (path.IndexOf(path[^1]) == path.Count - 1)
            path.Add(left.First(above => Linked(above, path[^1])));
        var cycle = path[path.IndexOf(path[^1])..]
            .AsEnumerable()
            .Reverse()
            .Select(ad => Wording.Quote(_market.Auction.Ads[ad].Id))
            .ToList();
        return string.Join(" → ", cycle.Count <= 8 ? cycle : [.. cycle[..6], "…", cycle[^1]]);
    }

    private bool Linked(int above, int below) => above != below && _market.Links.Between(0, above, below) > 0;
}
