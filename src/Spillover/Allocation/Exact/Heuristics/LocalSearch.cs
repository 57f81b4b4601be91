// Better slates for auctions that the search finds hard. They let it prune more, and are what a time-out leaves.

using Spillover.Allocation.Exact.Presolve;
using Spillover.Allocation.Exact.Search;
using Spillover.Runtime;

namespace Spillover.Allocation.Exact.Heuristics;

internal sealed class LocalSearch(SolverState state)
{
    private readonly Candidates _candidates = state.Candidates;
    private readonly Prefix _prefix = new(state.Market, state.Candidates, state.Links, new RuleBook(state.Market));
    private readonly Dice _dice = new(0);
    private double[] _history = [];

    /// <summary>
    /// Late-acceptance hill climbing from the incumbent: a random change stands if it is no worse than the slate of some
    /// moves ago. Unlike annealing, that needs no scale for the differences in welfare.
    /// </summary>
    public void Wander(long moves)
    {
        var slots = _prefix.Slots;
        Span<int> current = stackalloc int[slots], trial = stackalloc int[slots];
        _prefix.PushAllowed(state.Incumbent.Shown);
        var (length, welfare) = (_prefix.Depth, _prefix.Welfare);
        _prefix.Shown.CopyTo(current);

        var memory = (int)Math.Clamp(moves / (Effort.WanderPasses * slots), 1, 1 << 16);
        state.Market.Scratch.Grow(ref _history, memory);
        _history.AsSpan(0, memory).Fill(memory > 8 ? 0 : welfare);
        var shared = length;
        for (long move = 0; move < moves && length > 0 && !state.Deadline.Spend(8 * slots); move++)
        {
            current.CopyTo(trial);
            var (changed, trialLength) = Change(trial, length);
            _prefix.PopTo(Math.Min(shared, changed));
            _prefix.PushAllowed(trial[_prefix.Depth..trialLength]);
            shared = changed;
            ref var earlier = ref _history[move % memory];
            if (_prefix.Depth >= length - 1 && (_prefix.Welfare >= welfare || _prefix.Welfare > earlier))
            {
                (shared, length, welfare) = (_prefix.Depth, _prefix.Depth, _prefix.Welfare);
                _prefix.Shown.CopyTo(current);
                state.Incumbent.Offer(_prefix);
            }

            earlier = Math.Max(earlier, welfare);
        }

        _prefix.PopTo(0);
    }

    /// <summary>Makes one random change. Returns the first slot that it touched, and the new length.</summary>
    private (int Changed, int Length) Change(Span<int> slate, int length)
    {
        var (a, b) = (_dice.Below(length), _dice.Below(length));
        var (low, high) = (Math.Min(a, b), Math.Max(a, b));
        var kind = _dice.Below(_candidates.Count > length || _candidates.HasGap ? 6 : 4);
        if (kind == 0)
        {
            (slate[a], slate[b]) = (slate[b], slate[a]);
            return (low, length);
        }

        if (kind < 4)
        {
            // Two neighbouring runs change places, which keeps the links inside each. Often one of them is short.
            var run = slate[low..(high + 1)];
            var cut = _dice.Below(kind == 1 ? run.Length : Math.Min(run.Length, 3)) + 1;
            cut = kind == 3 ? run.Length - cut : cut;
            run[..cut].Reverse();
            run[cut..].Reverse();
            run.Reverse();
            return (low, length);
        }

        // A newcomer, most often one of high rank, takes a slot. What was there leaves, or moves down.
        var reach = _dice.Below(4) == 0 ? _candidates.Count : Math.Min(_candidates.Count, 3 * slate.Length);
        var newcomer = _candidates.HasGap && _dice.Below(4) == 0 ? _candidates.Gap : _dice.Below(reach);
        if (kind == 5)
        {
            length = Math.Min(length + 1, slate.Length);
            slate[a..(length - 1)].CopyTo(slate[(a + 1)..]);
        }

        slate[a] = newcomer;
        return (a, length);
    }
}
