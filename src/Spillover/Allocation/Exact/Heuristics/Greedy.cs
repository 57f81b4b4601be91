// Good slates, quickly and without proof. The better the incumbent, the more the search prunes, and the more a time-out leaves.

using Spillover.Allocation.Exact.Presolve;
using Spillover.Allocation.Exact.Search;
using Spillover.Allocation.Exact.Vectors;

namespace Spillover.Allocation.Exact.Heuristics;

internal sealed class Greedy(SolverState state)
{
    private const double Barred = 1e100;

    private readonly double[] _tails = state.Market.Scratch.Dirty<double>(state.Candidates.Stride);
    private readonly double[] _worth = state.Market.Scratch.Dirty<double>(state.Candidates.Stride);
    private readonly double[] _barred = state.Market.Scratch.Dirty<double>(state.Candidates.Stride);
    private readonly Candidates _candidates = state.Candidates;
    private readonly Prefix _prefix = state.Prefix;
    private readonly int[] _next = state.Market.Scratch.Dirty<int>(state.Candidates.Count + 1);

    /// <summary>Fills the rest of the prefix, each slot with what is worth most there, and offers it.</summary>
    public void Complete()
    {
        while (_prefix.Depth < _prefix.Slots && BestNext(default, -1) is >= 0 and var best)
            _prefix.Push(best);
        state.Incumbent.Offer(_prefix);
    }

    /// <summary>
    /// Offers three slates made of the chosen one in the prefix, for when some of its ads have been lowered: with their
    /// chains moved up, with the page closed up over them, and with others in their places. It empties the prefix.
    /// </summary>
    public void StartPivot(bool quickly)
    {
        Span<int> chosen = stackalloc int[_prefix.Depth];
        _prefix.Shown.CopyTo(chosen);
        if (!quickly && !_candidates.Crowded.IsEmpty)
            Repair(0);

        _prefix.PopTo(0);
        foreach (var j in chosen)
        {
            if (!_candidates.IsLowered(j) && _prefix.Allows(j))
                _prefix.Push(j);
        }

        state.Incumbent.Offer(_prefix);
        if (!quickly)
        {
            Complete();
            _prefix.PopTo(0);
            Mend(chosen, lowered: true);
        }

        _prefix.PopTo(0);
    }

    /// <summary>
    /// Makes a slate of the relaxed one in the prefix, and offers it. It keeps the classes, and so the weights, and gives
    /// the ads of each chain to its slots in the order of those weights.
    /// </summary>
    public void Repair(int placed)
    {
        var length = _prefix.Depth - placed;
        Span<int> slate = stackalloc int[length], order = stackalloc int[length];
        Span<double> weights = stackalloc double[length];
        _prefix.Shown[placed..].CopyTo(slate);
        for (var slot = 0; slot < length; slot++)
        {
            var (at, weight) = (slot, _prefix.Weight(placed + slot));
            for (; at > 0 && weights[at - 1] < weight; at--)
                (weights[at], order[at]) = (weights[at - 1], order[at - 1]);
            (weights[at], order[at]) = (weight, slot);
            _next[_candidates.Head[slate[slot]]] = _candidates.Head[slate[slot]];
        }

        foreach (var slot in order)
        {
            ref var next = ref _next[_candidates.Head[slate[slot]]];
            if (next >= 0)
                (slate[slot], next) = (next, _candidates.Below[next]);
        }

        _prefix.PopTo(placed);
        Mend(slate, lowered: false);
    }

    /// <summary>Pushes the candidates, with a stand-in for each that isn't allowed, or is lowered if that matters, and offers the slate.</summary>
    private void Mend(ReadOnlySpan<int> wanted, bool lowered)
    {
        for (var i = 0; i < wanted.Length; i++)
        {
            var j = wanted[i];
            if (!_prefix.Allows(j) || (lowered && _candidates.IsLowered(j)))
                j = BestNext(wanted[(i + 1)..], i + 1 < wanted.Length ? wanted[i + 1] : -1);
            if (j >= 0)
                _prefix.Push(j);
        }

        Complete();
    }

    /// <summary>The allowed candidate that adds most in the next slot, counting its link to the one that is to follow; or −1.</summary>
    private int BestNext(ReadOnlySpan<int> reserved, int follower)
    {
        var (candidates, links, stride) = (_candidates, state.Links, _candidates.Stride);
        Span<double> tails = _tails.AsSpan(0, stride), worth = _worth.AsSpan(0, stride), barred = _barred.AsSpan(0, stride);
        tails.Clear();
        if (follower >= 0 && _prefix.Depth + 1 < _prefix.Slots)
            Kernels.AddScaled(links.Columns.Slice(links.Column(_prefix.Depth, candidates.Class[follower])), _prefix.Outgoing * candidates.Value[follower], tails);
        barred.Clear();
        barred[candidates.Classes..].Fill(Barred);
        foreach (var j in _prefix.Shown)
            barred[candidates.Class[j]] = candidates.Size(candidates.Class[j]) == 1 && j != candidates.Gap ? Barred : 0;
        foreach (var j in reserved)
            barred[candidates.Class[j]] = candidates.Size(candidates.Class[j]) == 1 && j != candidates.Gap ? Barred : 0;

        // A class is worth no more than its first candidate, so classes are tried from the best until none can win.
        var row = _prefix.Row;
        var (most, best) = (-1.0, -1);
        for (int c; worth[c = Kernels.Best(tails, _prefix.Outgoing, row, candidates.TopValue, barred, worth)] > most; barred[c] = Barred)
        {
            if (BestAllowed(c, reserved) is >= 0 and var j && tails[c] + _prefix.Outgoing * row[c] * candidates.Value[j] is var own && own > most)
                (most, best) = (own, j);
            if (most >= worth[c])
                break;
        }

        return best;
    }

    private int BestAllowed(int c, ReadOnlySpan<int> reserved)
    {
        foreach (var j in _candidates.Members(c))
        {
            if (_prefix.Allows(j) && (j == _candidates.Gap || !reserved.Contains(j)))
                return j;
        }

        return -1;
    }
}
