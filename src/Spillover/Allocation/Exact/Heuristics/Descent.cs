// Improves a slate by small changes until none helps, for a pivot that has no time for a proof.
//
// A price is the small difference of two scores, so a pivot that is 1% short can cost an owner's whole payment. The
// change that matters most comes first: take a lowered ad out, and put a good unshown one wherever it fits best. Then
// ads are moved, swapped and replaced one at a time.

using Spillover.Allocation.Exact.Model;
using Spillover.Allocation.Exact.Solving;

namespace Spillover.Allocation.Exact.Heuristics;

internal sealed class Descent(Problem problem, Solve solve, Greedy greedy)
{
    private const int MostNewcomers = 4;
    private const int MostReplacements = 40;

    // About the nanoseconds that a trial takes for each slot, and for its quick score. The second errs high, so
    // that the clock is looked at often enough for short shares of time.
    private const int WorkPerSlot = 15;
    private const int QuickWork = 120;

    private readonly Candidates _candidates = problem.Candidates;
    private readonly Incumbent _incumbent = solve.Incumbent;
    private readonly Prefix _slate = new(problem);
    private readonly int[] _start = problem.Market.Scratch.Dirty<int>(problem.Market.Slots);
    private readonly int[] _trial = problem.Market.Scratch.Dirty<int>(problem.Market.Slots);
    private readonly List<int> _newcomers = [];
    private readonly QuickScore? _quick =
        problem.Results is null && problem.Effort.Uses(Device.QuickScore) ? new QuickScore(problem) : null;

    /// <summary>Offers the chosen slate with each lowered ad moved, or exchanged for a newcomer.</summary>
    public void Nudge(ReadOnlySpan<int> chosen)
    {
        _quick?.Forget();
        ListNewcomers(chosen);
        for (var slot = 0; slot < chosen.Length; slot++)
        {
            if (!_candidates.IsLowered(chosen[slot]))
                continue;
            Move(chosen, slot);
            Exchange(chosen, slot);
        }
    }

    /// <summary>Goes on with changes of the incumbent, for as long as they help and the deadline allows.</summary>
    public void Improve(ReadOnlySpan<int> chosen)
    {
        Nudge(chosen);
        for (var slot = 0; slot < chosen.Length; slot++)
        {
            if (_candidates.IsLowered(chosen[slot]))
                Replace(chosen, slot);
        }

        // Where links differ from ad to ad, the best pivot may share little with the chosen slate below the lowered ad.
        for (var slot = chosen.Length - 1; slot >= 0 && !solve.Deadline.Struck; slot--)
        {
            if (slot == 0 || _candidates.IsLowered(chosen[slot]))
                greedy.Complete(chosen[..slot]);
        }

        // The cheaper kinds of change come first, and again after each gain. The weakest ads, at the foot, go first.
        var kind = Change.Move;
        while (kind <= Change.Exchange && !solve.Deadline.Struck)
        {
            var before = _incumbent.Cutoff;
            if (kind == Change.Exchange)
                ListNewcomers(_incumbent.Shown);
            for (var fromFoot = 1; fromFoot <= _incumbent.Shown.Length && !solve.Deadline.Struck; fromFoot++)
                Make(kind, CopyOfIncumbent(), _incumbent.Shown.Length - fromFoot);
            kind = _incumbent.Score > before && kind > Change.Move ? Change.Move : kind + 1;
        }
    }

    private void Make(Change kind, ReadOnlySpan<int> slate, int slot)
    {
        if (kind == Change.Move)
            Move(slate, slot);
        else if (kind == Change.Replace)
            Replace(slate, slot);
        else if (kind == Change.Swap)
            Swap(slate, slot);
        else
            Exchange(slate, slot);
    }

    private ReadOnlySpan<int> CopyOfIncumbent()
    {
        _incumbent.Shown.CopyTo(_start);
        return _start.AsSpan(0, _incumbent.Shown.Length);
    }

    /// <summary>
    /// The best unshown candidates of different classes that the rules would let in, once a lowered ad has left.
    /// </summary>
    private void ListNewcomers(ReadOnlySpan<int> shown)
    {
        _slate.StartWithoutLowered(shown);

        _newcomers.Clear();
        var fitting = 0;
        for (var j = 0; j < _candidates.Count && fitting < MostNewcomers; j++)
        {
            var better = _candidates.Better[j];
            if (_slate.Uses(j) || _candidates.IsLowered(j) || (better != Candidates.None && !_slate.Uses(better)))
                continue;
            var fits = _slate.HasRoomFor(j);
            fitting += fits ? 1 : 0;
            if (fits || _newcomers.Count - fitting < MostNewcomers / 2)
                _newcomers.Add(j);
        }

        if (_candidates.MayLeaveEmpty)
            _newcomers.Add(_candidates.EmptySlot);
    }

    /// <summary>Takes one slot's ad out, and tries each newcomer in every slot.</summary>
    private void Exchange(ReadOnlySpan<int> slate, int slot)
    {
        var trial = _trial.AsSpan(0, slate.Length);
        foreach (var newcomer in _newcomers)
        {
            slate.CopyTo(trial);
            trial[slot] = newcomer;
            if (newcomer == _candidates.EmptySlot || !slate.Contains(newcomer))
                TryEverywhere(trial, slot);
        }
    }

    /// <summary>
    /// Tries the best unshown ad of each chain in one slot, since a poorer ad may have better links there.
    /// </summary>
    private void Replace(ReadOnlySpan<int> slate, int slot)
    {
        var trial = _trial.AsSpan(0, slate.Length);
        slate.CopyTo(trial);
        var tried = 0;
        for (var j = 0; j < _candidates.Count && tried < MostReplacements; j++)
        {
            var better = _candidates.Better[j];
            if (slate.Contains(j) || (better != Candidates.None && !slate.Contains(better)))
                continue;
            trial[slot] = j;
            Try(trial);
            tried++;
        }
    }

    private void Move(ReadOnlySpan<int> slate, int slot)
    {
        var trial = _trial.AsSpan(0, slate.Length);
        slate.CopyTo(trial);
        TryEverywhere(trial, slot);
    }

    private void Swap(ReadOnlySpan<int> slate, int slot)
    {
        var trial = _trial.AsSpan(0, slate.Length);
        for (var other = slot + 2; other < slate.Length; other++)
        {
            slate.CopyTo(trial);
            (trial[slot], trial[other]) = (trial[other], trial[slot]);
            Try(trial);
        }
    }

    /// <summary>Moves one slot's ad to the top, and from there down the page.</summary>
    private void TryEverywhere(Span<int> trial, int slot)
    {
        var moved = trial[slot];
        trial[..slot].CopyTo(trial[1..]);
        trial[0] = moved;
        Try(trial);
        for (var at = 1; at < trial.Length; at++)
        {
            (trial[at - 1], trial[at]) = (trial[at], trial[at - 1]);
            Try(trial);
        }
    }

    /// <summary>Gives up at the first slot that breaks a rule.</summary>
    private void Try(ReadOnlySpan<int> trial)
    {
        solve.Deadline.Spend(QuickWork);
        if (_quick?.Of(trial) <= _incumbent.Cutoff)
            return;
        _slate.PopTo(trial.CommonPrefixLength(_slate.Shown));
        solve.Deadline.Spend(WorkPerSlot * (trial.Length - _slate.Depth));
        while (_slate.Depth < trial.Length && _slate.Allows(trial[_slate.Depth]))
            _slate.Push(trial[_slate.Depth]);
        _incumbent.Offer(_slate);
    }

    private enum Change
    {
        Move,
        Replace,
        Swap,
        Exchange,
    }
}
