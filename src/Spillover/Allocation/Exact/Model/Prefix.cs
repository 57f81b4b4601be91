using System.Diagnostics;
using System.Runtime.InteropServices;
using Spillover.Constraints;

namespace Spillover.Allocation.Exact.Model;

/// <summary>
/// The top of a slate, as a stack of candidates, with its score and what it means for the slots below. Each double is
/// exact, unless the prefix <see cref="IsRelaxed"/>.
/// </summary>
internal sealed class Prefix
{
    private readonly Candidates _candidates;
    private readonly ClassLinks _links;
    private readonly ResultLinks? _results;
    private readonly SlateCounters? _counters;
    private readonly double[] _prominence;
    private readonly int _window;
    private readonly bool _fullWindow;
    private readonly bool _resets;
    private readonly int[] _shown;
    private readonly int[] _uses;
    private readonly Level[] _levels;

    /// <param name="problem">The auction.</param>
    /// <param name="isRelaxed">As <see cref="IsRelaxed"/>.</param>
    public Prefix(Problem problem, bool isRelaxed = false)
    {
        var market = problem.Market;
        _candidates = problem.Candidates;
        _links = problem.Links;
        _results = problem.Results;
        IsRelaxed = isRelaxed;
        _counters = !isRelaxed && problem.Constraints.Any ? new SlateCounters(problem.Constraints) : null;
        _window = market.Links.Window;
        _fullWindow = market.Links.FullWindow;
        _resets = market.Links.EmptySlot == EmptySlot.Resets;
        _prominence = ImmutableCollectionsMarshal.AsArray(market.Auction.Slots)!;
        Slots = market.Slots;
        _shown = market.Scratch.Dirty<int>(Slots);
        _uses = market.Scratch.Zeroed<int>(_candidates.Count + 1);
        _levels = market.Scratch.Dirty<Level>(Slots + 1);
        _levels[0] = new Level { Carry = 1 };
    }

    public int Slots { get; }

    /// <summary>Whether it is a relaxation's slate, which may repeat ads, break rules and overrate links.</summary>
    public bool IsRelaxed { get; }

    /// <summary>The number of filled slots, which is also the next slot.</summary>
    public int Depth { get; private set; }

    public ReadOnlySpan<int> Shown => _shown.AsSpan(0, Depth);

    public double Score => _levels[Depth].Score;

    /// <summary>The product of the links that count for the next slot, but for the link into it.</summary>
    public double Carry => _levels[Depth].Carry;

    /// <summary>The links from the last candidate to each class, once multiplied by <see cref="Outgoing"/>.</summary>
    public AtMostByClass Row =>
        Depth == 0 ? new(_links.TopRow)
        : EndsInResult ? _results!.Row(Results - 1)
        : _links.Row(_candidates.Class[_shown[Depth - 1]]);

    public AtMost Outgoing =>
        Depth == 0 ? new(1)
        : EndsInResult ? new(_results!.Outgoing(Depth - 1, Results - 1))
        : _links.Outgoing(Depth - 1, _candidates.Class[_shown[Depth - 1]]);

    /// <summary>The number of organic results that it shows. They take its first slots without an ad.</summary>
    public int Results => _levels[Depth].Results;

    /// <summary>False where the rules leave the next slot to no ad.</summary>
    public bool IsOpen => _counters?.IsOpen(Depth) != false;

    private bool EndsInResult => _results is not null && Results > _levels[Depth - 1].Results;

    /// <summary>
    /// Prominence × <see cref="Carry"/> × <see cref="Outgoing"/>: with <see cref="Row"/>, the next slot's exposure.
    /// </summary>
    public AtMost Gain => _prominence[Depth] * Carry * Outgoing;

    /// <summary>The link into a filled slot; 1 above the page or above a reset.</summary>
    public double LinkInto(int slot) => slot < _levels[Depth].Since ? 1 : _levels[slot + 1].Link;

    /// <summary>Prominence × links: the score of a filled slot for each unit of value.</summary>
    public double Exposure(int slot) => _levels[slot + 1].Exposure;

    /// <summary>The product of the links that count for a filled slot.</summary>
    public double Attention(int slot) => _levels[slot].Carry * _levels[slot + 1].Link;

    public double LeastAttention()
    {
        var least = 1.0;
        for (var slot = 0; slot < Depth; slot++)
            least = Math.Min(least, Attention(slot));
        return least;
    }

    /// <summary>Unlike <see cref="LinkInto"/>, this is the true link even above a reset.</summary>
    public double TrueLinkInto(int slot) => _levels[slot + 1].Link;

    public bool Uses(int candidate) => _uses[candidate] > 0;

    /// <summary>Whether a candidate may take the next slot.</summary>
    public bool Allows(int candidate) =>
        candidate == _candidates.EmptySlot
        || (_uses[candidate] == 0 && _counters?.Allows(Depth, _candidates.Ad[candidate]) != false);

    /// <summary>Whether the quotas and knapsacks leave room for an ad, in whichever slot.</summary>
    public bool HasRoomFor(int candidate) => _counters?.HasRoomFor(Depth, _candidates.Ad[candidate]) != false;

    /// <summary>The true link from the last slot to a candidate in the next.</summary>
    public double LinkTo(int candidate)
    {
        if (Depth == 0)
            return 1;
        return TouchesResult(candidate)
            ? _results!.Between(Depth - 1, _shown[Depth - 1], candidate, Results)
            : _links.Between(Depth - 1, _shown[Depth - 1], candidate);
    }

    public void Push(int candidate)
    {
        Debug.Assert(Allows(candidate), "only a relaxed slate breaks rules");
        var link = LinkTo(candidate);
        AssertBoundsCover(candidate, link);
        Fill(candidate, link);
    }

    /// <summary>Fills the next slot over a class's link. That of an organic result is always its true one.</summary>
    public void PushRelaxed(int candidate, AtMost link)
    {
        Debug.Assert(IsRelaxed, "a real slate has its true links");
        Fill(candidate, Depth > 0 && TouchesResult(candidate) ? LinkTo(candidate) : link.Bound);
    }

    public void Pop()
    {
        Depth--;
        _uses[_shown[Depth]]--;
        _counters?.Remove(Depth);
    }

    public void PopTo(int depth)
    {
        while (Depth > depth)
            Pop();
    }

    /// <summary>Becomes the prefix of some candidates, at their current values.</summary>
    public void StartAs(ReadOnlySpan<int> top)
    {
        PopTo(0);
        foreach (var candidate in top)
            Push(candidate);
    }

    /// <summary>Becomes a slate with the page closed up over its lowered ads, as far as the rules allow.</summary>
    public void StartWithoutLowered(ReadOnlySpan<int> slate)
    {
        PopTo(0);
        foreach (var candidate in slate)
        {
            if (!_candidates.IsLowered(candidate) && Allows(candidate))
                Push(candidate);
        }
    }

    /// <summary>Pushes each of the candidates that is allowed, and that there is room for.</summary>
    public void PushAllowed(ReadOnlySpan<int> candidates)
    {
        foreach (var candidate in candidates)
        {
            if (Depth < Slots && Allows(candidate))
                Push(candidate);
        }
    }

    private void Fill(int candidate, double link)
    {
        var slot = Depth;
        var isResult = WouldBeResult(candidate);
        var value = isResult ? _results!.Value(Results) : _candidates.Value[candidate];
        Depth++;
        ref var above = ref _levels[slot];
        ref var level = ref _levels[Depth];
        var attention = above.Carry * link;
        var reset = _resets && candidate == _candidates.EmptySlot && !isResult;
        level.Results = above.Results + (isResult ? 1 : 0);
        level.Link = link;
        level.Exposure = attention * _prominence[slot];
        level.Score = above.Score + level.Exposure * value;
        level.Since = reset ? Depth : above.Since;
        level.Carry = _fullWindow && !reset ? attention : 1;
        for (var upper = Math.Max(level.Since, Depth + 1 - _window); !_fullWindow && upper <= slot; upper++)
            level.Carry *= _levels[upper + 1].Link;
        _shown[slot] = candidate;
        _uses[candidate]++;
        _counters?.Add(slot, _candidates.Ad[candidate]);
    }

    [Conditional("DEBUG")]
    private void AssertBoundsCover(int candidate, double link)
    {
        Debug.Assert(link is >= 0 and <= 1, "no link raises the attention");
        if (Depth == 0 || candidate == _candidates.EmptySlot)
            return;
        var c = _candidates.Class[candidate];
        Debug.Assert(link <= Outgoing.Bound * Row[c].Bound, "a class's link is at least that of each of its ads");
        Debug.Assert(link <= _links.Into(c).Bound, "no link into a class is over its largest");
        Debug.Assert(EndsInResult || (link >= _links.Smallest && link <= _links.Largest), "the grids span all links");
    }

    private bool WouldBeResult(int candidate) =>
        candidate == _candidates.EmptySlot && _results is not null && Results < _results.Count;

    /// <summary>Whether an organic result is at either end of the link to a candidate in the next slot.</summary>
    private bool TouchesResult(int candidate) => EndsInResult || WouldBeResult(candidate);

    /// <summary>The state after a number of slots. The link and the exposure are those of the last of them.</summary>
    private struct Level
    {
        public double Score;
        public double Carry;
        public double Link;
        public double Exposure;

        /// <summary>The first slot below the last reset.</summary>
        public int Since;
        public int Results;
    }
}
