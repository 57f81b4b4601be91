// Good slates without proof, for when the search is slow to find one or has no time: a slate in the order of value, and
// small changes of the incumbent for as long as they help. Each is scored by the market's own click model.

using Spillover.Allocation.Exact.Model;
using Spillover.Allocation.Exact.Solving;
using Spillover.Compilation;
using Spillover.Constraints;

namespace Spillover.Allocation.Neighbours;

internal sealed class Exchanges(Problem problem, Solve solve)
{
    private const int MostNewcomers = 16;

    // About the nanoseconds that a trial takes for each slot.
    private const int WorkPerSlot = 50;

    private readonly Market _market = problem.Market;
    private readonly Candidates _candidates = problem.Candidates;
    private readonly SlateCounters _counters = new(problem.Constraints);
    private readonly int[] _trial = problem.Market.Scratch.Dirty<int>(problem.Market.Slots);
    private readonly int[] _ads = problem.Market.Scratch.Dirty<int>(problem.Market.Slots);
    private readonly int[] _page = problem.Market.Scratch.Dirty<int>(problem.Market.Slots);

    // By ad: the value of each that is being tried.
    private readonly double[] _values = problem.Market.Scratch.Dirty<double>(problem.Market.Count);

    private Span<int> Trial => _trial.AsSpan(0, _market.Slots);

    /// <summary>Writes each slot's ad of a page, or <see cref="Market.Empty"/>. The page may stop early.</summary>
    public void WriteSlate(ReadOnlySpan<int> page, Span<int> slate)
    {
        slate.Fill(Market.Empty);
        for (var slot = 0; slot < page.Length; slot++)
            slate[slot] = page[slot] < 0 ? Market.Empty : _candidates.Ad[page[slot]];
    }

    /// <summary>Offers the ads of a page at their present values.</summary>
    public void Offer(ReadOnlySpan<int> page)
    {
        StartAs(page);
        Try();
    }

    /// <summary>
    /// Offers the slate that gives each slot in turn to the best candidate that is allowed and not lowered.
    /// </summary>
    public void OfferRanked()
    {
        StartAs([]);
        for (var slot = 0; slot < _market.Slots; slot++)
        {
            for (
                var j = 0;
                j < _candidates.Count && Trial[slot] == _candidates.EmptySlot && _counters.IsOpen(slot);
                j++
            )
            {
                if (!_candidates.IsLowered(j) && !Trial.Contains(j) && _counters.Allows(slot, _candidates.Ad[j]))
                    Trial[slot] = j;
            }

            _counters.Add(slot, _candidates.Ad[Trial[slot]]);
        }

        for (var slot = _market.Slots - 1; slot >= 0; slot--)
            _counters.Remove(slot);
        Try();
    }

    /// <summary>
    /// Swaps two slots, or gives one to another ad or to none, until nothing helps or the time is up.
    /// </summary>
    public void Improve()
    {
        var before = double.NegativeInfinity;
        while (solve.Incumbent.Score > before && !solve.Deadline.Struck)
        {
            before = solve.Incumbent.Cutoff;
            for (var slot = 0; slot < _market.Slots && !solve.Deadline.Struck; slot++)
            {
                if (!SlotMask.Has(problem.Constraints.OpenSlots, slot))
                    continue;
                Replace(slot);
                Swap(slot);
            }
        }
    }

    /// <summary>Gives the slot of each lowered ad to another ad or to none, whatever the time.</summary>
    public void ReplaceLowered()
    {
        for (var slot = 0; slot < solve.Incumbent.Shown.Length; slot++)
        {
            var j = solve.Incumbent.Shown[slot];
            if (j >= 0 && _candidates.IsLowered(j))
                Replace(slot);
        }
    }

    private void Replace(int slot)
    {
        StartAs(solve.Incumbent.Shown);
        Trial[slot] = _candidates.EmptySlot;
        Try();
        var tried = 0;
        for (var j = 0; j < _candidates.Count && tried < MostNewcomers; j++)
        {
            Trial[slot] = _candidates.EmptySlot;
            var better = _candidates.Better[j];
            if (Trial.Contains(j) || (better != Candidates.None && !Trial.Contains(better)))
                continue;
            Trial[slot] = j;
            Try();
            tried++;
        }
    }

    private void Swap(int slot)
    {
        for (var other = slot + 1; other < _market.Slots; other++)
        {
            StartAs(solve.Incumbent.Shown);
            if (Trial[slot] == Trial[other] || !SlotMask.Has(problem.Constraints.OpenSlots, other))
                continue;
            (Trial[slot], Trial[other]) = (Trial[other], Trial[slot]);
            Try();
        }
    }

    private void StartAs(ReadOnlySpan<int> page)
    {
        Trial.Fill(_candidates.EmptySlot);
        for (var slot = 0; slot < page.Length; slot++)
            Trial[slot] = page[slot] < 0 ? _candidates.EmptySlot : page[slot];
    }

    /// <summary>Offers the trial, unless it breaks a rule.</summary>
    private void Try()
    {
        solve.Deadline.Spend(WorkPerSlot * _market.Slots);
        var slate = _ads.AsSpan(0, _market.Slots);
        WriteSlate(Trial, slate);
        if (!_counters.AllowsAll(slate))
            return;
        var waiting = new WaitingResults(_market);
        for (var slot = 0; slot < slate.Length; slot++)
        {
            var item = waiting.Fill(slate[slot]);
            _page[slot] = item >= _market.Count ? ~(item - _market.Count) : Trial[slot];
            if (slate[slot] != Market.Empty)
                _values[slate[slot]] = _candidates.Value[Trial[slot]];
        }

        solve.Incumbent.Offer(_page.AsSpan(0, slate.Length), _market.Score(slate, _values));
    }
}
