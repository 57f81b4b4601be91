// Good slates, quickly and without proof. The better the incumbent, the more the search prunes, and the more a time-out
// leaves.

using Spillover.Allocation.Exact.Model;
using Spillover.Allocation.Exact.Solving;
using Spillover.Allocation.Exact.Vectors;

namespace Spillover.Allocation.Exact.Heuristics;

internal sealed class Greedy(Problem problem, Solve solve)
{
    private const int None = Candidates.None;
    private const double Barred = 1e100;

    private readonly Candidates _candidates = problem.Candidates;

    // The slate that is being made. A method that returns it lends it until the next call.
    private readonly Prefix _slate = new(problem);

    // For each class: what its link to the follower is worth, what it is worth in all, and whether it is out of the
    // running.
    private readonly double[] _tails = problem.Market.Scratch.Dirty<double>(problem.Candidates.Stride);
    private readonly double[] _worth = problem.Market.Scratch.Dirty<double>(problem.Candidates.Stride);
    private readonly double[] _barred = problem.Market.Scratch.Dirty<double>(problem.Candidates.Stride);

    // By head: the best candidate of a chain that a repair has not yet placed.
    private readonly int[] _nextInChain = problem.Market.Scratch.Dirty<int>(problem.Candidates.Count + 1);

    /// <summary>A slate with the exposures of its slots.</summary>
    public Prefix Rated(ReadOnlySpan<int> slate)
    {
        _slate.StartAs(slate);
        return _slate;
    }

    /// <summary>
    /// Fills the slots below <paramref name="top"/>, each with what is worth most there, and offers the slate.
    /// </summary>
    public Prefix Complete(ReadOnlySpan<int> top)
    {
        _slate.StartAs(top);
        FillAndOffer();
        return _slate;
    }

    /// <summary>
    /// Offers the chosen slate now that some of its ads have been lowered, and three more that are made of it: with
    /// their chains moved up, with the page closed up over them, and with others in their places.
    /// </summary>
    public void StartPivot(ReadOnlySpan<int> chosen, bool quickly)
    {
        solve.Incumbent.Offer(Rated(chosen));
        if (!problem.Effort.Uses(Device.Mends))
            return;
        if (!quickly && !_candidates.Crowded.IsEmpty)
            Repair(_slate);

        _slate.StartWithoutLowered(chosen);

        solve.Incumbent.Offer(_slate);
        if (quickly)
        {
            ReplaceInRankOrder(chosen);
            return;
        }

        FillAndOffer();
        _slate.PopTo(0);
        Mend(chosen, replaceLowered: true);
    }

    /// <summary>
    /// Offers another owner's pivot, with the chosen ads that it lacks in the places of the lowered ones. What made up
    /// for that owner then makes up for this one.
    /// </summary>
    public void Borrow(ReadOnlySpan<int> pivot, ReadOnlySpan<int> chosen)
    {
        Span<int> wanted = stackalloc int[pivot.Length];
        pivot.CopyTo(wanted);
        foreach (ref var j in wanted)
        {
            for (; _candidates.IsLowered(j) && !chosen.IsEmpty; chosen = chosen[1..])
            {
                if (!pivot.Contains(chosen[0]))
                    j = chosen[0];
            }
        }

        _slate.PopTo(0);
        Mend(wanted, replaceLowered: true);
    }

    /// <summary>
    /// Makes a slate of a relaxed one, and offers it. It keeps the classes, and so the exposures, and gives the ads of
    /// each chain to its slots in the order of those exposures.
    /// </summary>
    public void Repair(Prefix relaxed)
    {
        Span<int> wanted = stackalloc int[relaxed.Depth];
        Span<int> byExposure = stackalloc int[relaxed.Depth];
        relaxed.Shown.CopyTo(wanted);
        SortByExposure(relaxed, byExposure);
        var heads = _candidates.Head;
        foreach (var j in wanted)
            _nextInChain[heads[j]] = heads[j];
        foreach (var slot in byExposure)
        {
            ref var next = ref _nextInChain[heads[wanted[slot]]];
            if (next == None)
                continue;
            wanted[slot] = next;
            next = _candidates.Worse[next];
        }

        _slate.PopTo(0);
        Mend(wanted, replaceLowered: false);
    }

    /// <summary>Writes the slots by falling exposure, and then from the top.</summary>
    private static void SortByExposure(Prefix slate, Span<int> slots)
    {
        for (var slot = 0; slot < slots.Length; slot++)
        {
            var exposure = slate.Exposure(slot);
            var at = slot;
            while (at > 0 && slate.Exposure(slots[at - 1]) < exposure)
            {
                slots[at] = slots[at - 1];
                at--;
            }

            slots[at] = slot;
        }
    }

    /// <summary>
    /// Pushes the candidates, with a stand-in for each that isn't allowed or wanted, fills the rest, and offers the
    /// slate.
    /// </summary>
    private void Mend(ReadOnlySpan<int> wanted, bool replaceLowered)
    {
        for (var i = 0; i < wanted.Length; i++)
        {
            var j = wanted[i];
            if (!_slate.Allows(j) || (replaceLowered && _candidates.IsLowered(j)))
                j = BestNext(wanted[(i + 1)..]);
            if (j != None)
                _slate.Push(j);
        }

        FillAndOffer();
    }

    /// <summary>
    /// Offers the chosen slate with the first allowed candidates in the places of the lowered ones. It looks at few.
    /// </summary>
    private void ReplaceInRankOrder(ReadOnlySpan<int> chosen)
    {
        _slate.PopTo(0);
        var end = Math.Min(_candidates.Count, 4 * _slate.Slots);
        foreach (var own in chosen)
        {
            var j = own;
            for (var other = 0; other < end && _candidates.IsLowered(j); other++)
            {
                if (!chosen.Contains(other) && _slate.Allows(other))
                    j = other;
            }

            if (_slate.Allows(j))
                _slate.Push(j);
        }

        solve.Incumbent.Offer(_slate);
    }

    private void FillAndOffer()
    {
        while (_slate.Depth < _slate.Slots)
        {
            var best = BestNext([]);
            if (best == None)
                break;
            _slate.Push(best);
        }

        solve.Incumbent.Offer(_slate);
    }

    /// <summary>
    /// The allowed candidate that adds most in the next slot, counting its link to the first of those that are to
    /// follow.
    /// </summary>
    private int BestNext(ReadOnlySpan<int> followers)
    {
        if (!_slate.IsOpen)
            return _candidates.MayLeaveEmpty ? _candidates.EmptySlot : None;
        var stride = _candidates.Stride;
        var tails = _tails.AsSpan(0, stride);
        var worth = _worth.AsSpan(0, stride);
        var barred = _barred.AsSpan(0, stride);
        var outgoing = _slate.Outgoing.Bound;
        tails.Clear();
        if (!followers.IsEmpty && _slate.Depth + 1 < _slate.Slots)
        {
            var linksToFollower = problem.Links.ColumnBounds[
                problem.Links.Column(_slate.Depth, _candidates.Class[followers[0]])..
            ];
            Kernels.AddScaled(linksToFollower, outgoing * _candidates.Value[followers[0]], tails);
        }

        barred.Clear();
        barred[_candidates.Classes..].Fill(Barred);
        BarLoneCandidates(_slate.Shown, barred);
        BarLoneCandidates(followers, barred);

        // A class is worth no more than its first candidate, so classes are tried from the best until none can win.
        var row = _slate.Row.Bounds;
        var most = -1.0;
        var best = None;
        while (true)
        {
            var c = Kernels.Best(tails, outgoing, row, _candidates.TopValue, barred, worth);
            if (!(worth[c] > most))
                return best;
            var j = BestAllowed(c, followers);
            var own = j == None ? most : tails[c] + outgoing * row[c] * _candidates.Value[j];
            if (own > most)
            {
                most = own;
                best = j;
            }

            if (most >= worth[c])
                return best;
            barred[c] = Barred;
        }
    }

    /// <summary>Bars the classes that have no other candidate than one of these.</summary>
    private void BarLoneCandidates(ReadOnlySpan<int> taken, Span<double> barred)
    {
        foreach (var j in taken)
        {
            var c = _candidates.Class[j];
            barred[c] = _candidates.Size(c) == 1 && j != _candidates.EmptySlot ? Barred : 0;
        }
    }

    private int BestAllowed(int c, ReadOnlySpan<int> reserved)
    {
        foreach (var j in _candidates.Members(c))
        {
            if (_slate.Allows(j) && (j == _candidates.EmptySlot || !reserved.Contains(j)))
                return j;
        }

        return None;
    }
}
