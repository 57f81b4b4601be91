// Better slates for auctions that the search finds hard. They let it prune more, and are what a time-out leaves.
//
// This is late-acceptance hill climbing from the incumbent: a random change stands if it is no worse than the slate of
// some moves ago. Unlike annealing, that needs no scale for the differences in score.

using Spillover.Allocation.Exact.Model;
using Spillover.Allocation.Exact.Solving;

namespace Spillover.Allocation.Exact.Heuristics;

internal sealed class LocalSearch(Problem problem, Solve solve)
{
    // About the nanoseconds that a move takes for each slot.
    private const int MoveWorkPerSlot = 8;
    private const int LongestHistory = 1 << 16;

    private readonly Candidates _candidates = problem.Candidates;
    private readonly Prefix _slate = new(problem);
    private readonly Dice _dice = new(0);
    private double[] _history = [];

    private enum Move
    {
        Swap,
        SwapRuns,
        MoveShortRunDown,
        MoveShortRunUp,
        Replace,
        Insert,
    }

    /// <summary>Makes as many moves as take about so many nanoseconds, and offers each slate that stands.</summary>
    public void Wander(double work)
    {
        var slots = _slate.Slots;
        var moves = (long)(work / (MoveWorkPerSlot * slots));
        Span<int> current = stackalloc int[slots];
        Span<int> trial = stackalloc int[slots];
        _slate.StartAs(solve.Incumbent.Shown);
        _slate.Shown.CopyTo(current);
        var length = _slate.Depth;
        var score = _slate.Score;

        var memory = (int)Math.Clamp(moves / (problem.Effort.WanderPasses * slots), 1, LongestHistory);
        problem.Market.Scratch.Grow(ref _history, memory);
        _history.AsSpan(0, memory).Fill(memory > 8 ? 0 : score);

        // The slots at the top in which the prefix is still the current slate.
        var shared = length;
        for (long move = 0; move < moves && length > 0 && !solve.Deadline.Spend(MoveWorkPerSlot * slots); move++)
        {
            current.CopyTo(trial);
            var (changed, trialLength) = Change(trial, length);
            _slate.PopTo(Math.Min(shared, changed));
            _slate.PushAllowed(trial[_slate.Depth..trialLength]);
            shared = changed;
            ref var earlier = ref _history[move % memory];
            if (_slate.Depth >= length - 1 && (_slate.Score >= score || _slate.Score > earlier))
            {
                length = _slate.Depth;
                shared = length;
                score = _slate.Score;
                _slate.Shown.CopyTo(current);
                solve.Incumbent.Offer(_slate);
            }

            earlier = Math.Max(earlier, score);
        }
    }

    /// <summary>Makes one random change. Returns the first slot that it touched, and the new length.</summary>
    private (int Changed, int Length) Change(Span<int> slate, int length)
    {
        var one = _dice.Roll(length);
        var other = _dice.Roll(length);
        var upper = Math.Min(one, other);
        var hasNewcomers = _candidates.Count > length || _candidates.MayLeaveEmpty;
        var move = (Move)_dice.Roll(hasNewcomers ? (int)Move.Insert + 1 : (int)Move.Replace);
        switch (move)
        {
            case Move.Swap:
                (slate[one], slate[other]) = (slate[other], slate[one]);
                return (upper, length);
            case Move.Replace:
                slate[one] = Newcomer(slate.Length);
                return (one, length);
            case Move.Insert:
                length = Math.Min(length + 1, slate.Length);
                slate[one..(length - 1)].CopyTo(slate[(one + 1)..]);
                slate[one] = Newcomer(slate.Length);
                return (one, length);
            default:
                SwapRuns(slate[upper..(Math.Max(one, other) + 1)], move);
                return (upper, length);
        }
    }

    /// <summary>Cuts some slots in two runs that change places, which keeps the links inside each.</summary>
    private void SwapRuns(Span<int> slots, Move move)
    {
        var cut = _dice.Roll(move == Move.SwapRuns ? slots.Length : Math.Min(slots.Length, 3)) + 1;
        if (move == Move.MoveShortRunUp)
            cut = slots.Length - cut;
        slots[..cut].Reverse();
        slots[cut..].Reverse();
        slots.Reverse();
    }

    /// <summary>Most often a candidate of high rank.</summary>
    private int Newcomer(int slots)
    {
        var reach = _dice.Roll(4) == 0 ? _candidates.Count : Math.Min(_candidates.Count, 3 * slots);
        return _candidates.MayLeaveEmpty && _dice.Roll(4) == 0 ? _candidates.EmptySlot : _dice.Roll(reach);
    }
}
