// Chooses the slate and prices it, for every allocator that is optimal over a fixed range of slates.
//
// Both rules leave an owner a share of its bids above their reserves, and differ only in which share it keeps.
//  - VCG: the owner keeps what its bids add to the score, which is the score less its pivot: the best score with its
//    ads at their reserves. They are lowered and not removed, since an ad can be valuable as a spacer.
//  - GSP: the owner keeps as much as it could take off its bids with the slate still the best. Each slate's score is a
//    line in that share. So solve with all of it off, move to where the winner's line crosses the chosen one's, and
//    repeat.
//
// Once a solve runs out of time, the owners that are left get guesses in place of proofs, with an equal share of the
// time each. Any slate of the range limits what an owner may keep, and the best one limits it most. So a time-out
// prices against all slates found, and where the chosen slate is optimal, no price is then above the true one.

using Spillover.Allocation;
using Spillover.Compilation;
using Spillover.Runtime;

namespace Spillover.Pricing;

/// <summary>
/// The slate that sets an owner's prices, and the share of bid − reserve that is off its bids in that slate.
/// </summary>
internal readonly record struct PriceSetter(int Owner, Memory<int> Slate, double ShareOff);

internal sealed class RangePricer(Market market, IRangeSolver solver, Deadline deadline)
{
    // Well past the limit, the slate stops changing after so many rounds of guesses, so that its pivots can catch up.
    private const int MostLateRounds = 2;

    // The guess at the slate itself gets at least one part in so many of the time, since a late gain outdates pivots.
    private const int SlateShare = 4;

    // A slate that is ahead by less than this share of the score may only seem so by rounding. It is far under the
    // solver's tolerance, because a GSP price is a lead divided by lost clicks, and those can be nearly none.
    private const double Rounding = 1e-13;

    private readonly bool _isGsp = market.Auction.ChosenPricing == PricingRule.Gsp;
    private readonly double[] _values = market.Scratch.Dirty<double>(market.Count);

    // Every slate that a solve has given.
    private readonly List<RatedSlate> _found = [];
    private bool _finished = true;

    private Span<double> Values => _values.AsSpan(0, market.Count);

    /// <summary>Whether the slate and every price were proved.</summary>
    public bool Finished => _finished;

    /// <summary>Returns the slate, and writes its click rates and prices.</summary>
    public Solution Run(Span<double> rates, Span<decimal> prices, RunHooks hooks)
    {
        var time = new TimeShares(market, solver, deadline);
        time.KeepBackFor(owners: market.Slots);
        var solution = solver.Solve();
        Note(solution);
        var chosen = new RatedSlate(market, solution.Slate).Trimmed();
        if (hooks.Shown is { } shown && market.Score(shown, market.Values) * (1 + Solution.Tolerance) >= chosen.Score)
            chosen = new RatedSlate(market, shown.ToArray()).Trimmed();
        var shares = SharesOf(chosen, hooks);
        var proved = 0;
        while (_finished && proved < shares.Count)
        {
            time.KeepBackFor(owners: shares.Count - proved);
            if (_isGsp)
                LowerToGsp(shares[proved], chosen);
            else
                LowerToVcg(shares[proved], chosen);
            proved += _finished ? 1 : 0;
        }

        if (!solution.Finished)
        {
            chosen = GuessAndAdopt(chosen, time, hooks);
            shares = SharesOf(chosen, hooks);
        }
        else
        {
            for (var place = proved; place < shares.Count; place++)
                Guess(shares[place].Owner, time, ownersLeft: shares.Count - place);
        }

        foreach (var share in shares.Skip(proved))
            LowerByAllFound(share, chosen);
        chosen.Rates.CopyTo(rates);
        WritePrices(chosen, shares, prices, hooks);
        return solution with { Slate = chosen.Slate };
    }

    /// <summary>
    /// One for each owner that has a surplus, from the top of the page. The others pay their reserves.
    /// </summary>
    private List<Share> SharesOf(RatedSlate chosen, RunHooks hooks)
    {
        var shares = new List<Share>();
        foreach (var ad in chosen.Slate.Span)
        {
            if (ad == Market.Empty)
                continue;
            var owner = market.Names.Owner[ad];
            if (
                ShareOf(owner, shares) is not null
                || (hooks.OnlyOwnerOf is { } only && market.Names.Owner[only] != owner)
            )
                continue;
            var surplus = chosen.SurplusOf(owner);
            if (surplus > 0)
                shares.Add(new Share(owner, surplus));
        }

        return shares;
    }

    private static Share? ShareOf(int owner, List<Share> shares)
    {
        foreach (var share in shares)
        {
            if (share.Owner == owner)
                return share;
        }

        return null;
    }

    /// <summary>A guess at an owner's pivot, or with no owner at the slate itself.</summary>
    private RatedSlate Guess(int? owner, TimeShares time, int ownersLeft)
    {
        time.GiveShareOfRest(ownersLeft);
        if (owner is { } lowered)
            market.LowerBids(lowered, shareOff: 1, Values);
        else
            market.Values.CopyTo(Values);
        _found.Add(new RatedSlate(market, solver.Guess(Values)));
        return _found[^1];
    }

    /// <summary>
    /// Guesses every pivot of a slate that was not proved, and returns the best slate met. A better slate leaves the
    /// earlier pivots behind, so their owners get another turn after those that have had none.
    /// </summary>
    private RatedSlate GuessAndAdopt(RatedSlate chosen, TimeShares time, RunHooks hooks)
    {
        _found.Add(chosen);
        var lateGuesses = 0;
        var served = new HashSet<int?>();
        var waiting = new Queue<int?>(SharesOf(chosen, hooks).Select(share => (int?)share.Owner));
        if (solver.MostAdsIfResumable is not null)
            waiting = new([null, .. waiting]);
        while (waiting.TryDequeue(out var owner))
        {
            served.Add(owner);
            lateGuesses += deadline.IsLongPast ? 1 : 0;
            var turnsLeft = waiting.Count + 1;
            var guess = Guess(owner, time, owner is null ? Math.Min(turnsLeft, SlateShare) : turnsLeft);
            if (guess.Score <= chosen.Score * (1 + Solution.Tolerance) || lateGuesses > MostLateRounds * market.Slots)
                continue;
            chosen = guess.Trimmed();

            waiting = new(SharesOf(chosen, hooks).Select(share => (int?)share.Owner).OrderBy(served.Contains));
        }

        return chosen;
    }

    /// <summary>
    /// A solve that the clock disturbed may settle a tie another way, so it counts as a time-out even if it ends in a
    /// proof.
    /// </summary>
    private void Note(Solution solution) => _finished &= solution.Finished && !deadline.Struck;

    private RatedSlate SolveWith(int owner, double shareOff)
    {
        market.LowerBids(owner, shareOff, Values);
        var solution = solver.Pivot(Values);
        Note(solution);
        _found.Add(new RatedSlate(market, solution.Slate));
        return _found[^1];
    }

    private void LowerToVcg(Share share, RatedSlate chosen)
    {
        // The chosen slate is in the range, so the pivot is at least score − surplus, and the share kept at most 1.
        var pivot = SolveWith(share.Owner, shareOff: 1);
        share.Kept = Math.Clamp((chosen.Score - market.Score(pivot.Slate.Span, Values)) / share.Surplus, 0, 1);
        share.SetBy = pivot;
    }

    private void LowerToGsp(Share share, RatedSlate chosen)
    {
        LowerByAllFound(share, chosen);
        LowerByHints(share, chosen);
        _finished &= !deadline.Struck;
        while (share.Kept > 0)
        {
            var before = share.Kept;
            LowerBy(SolveWith(share.Owner, before), share, chosen);
            var wasAhead = (before - share.Kept) * share.Surplus > Rounding * chosen.Score;
            if (!wasAhead || !_finished)
                return;
        }
    }

    /// <summary>Hints mostly find the price, which leaves one solve to prove it.</summary>
    private void LowerByHints(Share share, RatedSlate chosen)
    {
        var before = double.PositiveInfinity;
        while (share.Kept > 0 && share.Kept < before && !deadline.Struck)
        {
            before = share.Kept;
            market.LowerBids(share.Owner, share.Kept, Values);
            if (solver.Hint(Values) is not { } hint)
                return;
            _found.Add(new RatedSlate(market, hint));
            LowerBy(_found[^1], share, chosen);
        }
    }

    private void LowerByAllFound(Share share, RatedSlate chosen)
    {
        foreach (var rival in _found)
            LowerBy(rival, share, chosen);
    }

    /// <summary>Holds an owner's share to what one other slate allows.</summary>
    private void LowerBy(RatedSlate rival, Share share, RatedSlate chosen)
    {
        var behind = Math.Max(chosen.LeadOver(rival), 0);
        var ownersPart = rival.SurplusOf(share.Owner);
        var aheadAtReserves = share.Surplus - ownersPart - behind;

        // The chosen slate is only optimal within the tolerance. One that beats it by less must not cost a whole bid.
        var leastLead = behind > 0 ? Rounding : Solution.Tolerance;
        if (aheadAtReserves <= leastLead * chosen.Score)
            return;
        var kept = _isGsp ? behind / (behind + aheadAtReserves) : (behind + ownersPart) / share.Surplus;
        if (kept >= share.Kept)
            return;
        share.Kept = kept;
        share.SetBy = rival;
    }

    private void WritePrices(RatedSlate chosen, List<Share> shares, Span<decimal> prices, RunHooks hooks)
    {
        for (var slot = 0; slot < market.Slots; slot++)
        {
            var ad = chosen.Slate.Span[slot];
            if (ad == Market.Empty)
                continue;
            var kept = chosen.Rates[slot] == 0 ? 1 : ShareOf(market.Names.Owner[ad], shares)?.Kept ?? 1;
            prices[slot] = market.LoweredBid(ad, kept);
        }

        foreach (var share in shares)
        {
            if (share.SetBy is { } rival)
                hooks.OnPriceSetter?.Invoke(new PriceSetter(share.Owner, rival.Slate, _isGsp ? share.Kept : 1));
        }
    }

    /// <summary>The share of its surplus that an owner keeps: all of it, until some slate shows otherwise.</summary>
    private sealed class Share(int owner, double surplus)
    {
        public int Owner => owner;

        public double Surplus => surplus;

        public double Kept { get; set; } = 1;

        public RatedSlate? SetBy { get; set; }
    }
}
