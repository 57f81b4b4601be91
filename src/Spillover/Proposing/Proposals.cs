// Chooses the slates that a caller's own model should score.
//
// A bill needs the best slate and each winner's pivot, so each of those is a goal. The auction's own click model gives
// a first guess at every goal, and those come first. The rest of the batch is shared out among the goals in turn: each
// takes the next most promising slate near its best so far. That is the best scored one, once any are scored.

using System.Collections.Immutable;
using Spillover.Allocation;
using Spillover.Allocation.Exact;
using Spillover.Compilation;
using Spillover.Input;
using Spillover.Pricing;
using Spillover.Runtime;

namespace Spillover.Proposing;

internal sealed class Proposals
{
    // The best slate's turns for each of a pivot's. The slates near it also set GSP's prices.
    private const int TurnsOfBest = 2;

    private readonly Market _market;
    private readonly Deadline _deadline;
    private readonly int _count;
    private readonly IRangeSolver _guide;

    // Null unless the auction lists slates.
    private readonly Market? _scored;
    private readonly TupleNumbers _proposed;
    private bool _guideHasFinished;

    private Proposals(Market market, Market? scored, int count, Deadline deadline)
    {
        _market = market;
        _scored = scored;
        _count = count;
        _deadline = deadline;
        _guide = Plan.Usual.Start(market, deadline);
        _proposed = new TupleNumbers(market.Scratch);
    }

    private bool IsFull => _proposed.Count == _count;

    public static Proposal Make(Auction auction, int count, Deadline deadline)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(count, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(count, Limits.Slates);
        using var scratch = Scratch.Take();
        var scored = auction.Slates.IsDefault ? null : Market.Compile(auction with { Allocator = null }, scratch);
        var guided = auction with { Allocator = null, Slates = default, SlatesIgnoreBids = false };
        var market = Market.Compile(guided, scratch);
        var proposals = new Proposals(market, scored, count, deadline);
        proposals.TakeTurns(proposals.AddFirstGuesses());

        var warnings = WarningSearch.Find(guided, market.Names);
        const string FollowsBids = "is true, but proposals follow the bids; leave it out of the auction that runs them";
        return new Proposal
        {
            Id = auction.Id,
            Slates = [.. Enumerable.Range(0, proposals._proposed.Count).Select(proposals.IdsOf)],
            TimedOut = deadline.Struck,
            Warnings = auction.SlatesIgnoreBids
                ? warnings.Add(new AuctionWarning(WarningKind.Mismatch, "slatesIgnoreBids", FollowsBids))
                : warnings,
        };
    }

    /// <summary>Returns each goal's best slate so far with its values: first the winner, and then the pivots.</summary>
    private List<Goal> AddFirstGuesses()
    {
        var solution = _guide.Solve();
        _guideHasFinished = solution.Finished;
        var guess = AsShown(solution);
        Add(guess.Span);
        Add(AsShown(new RankSolver(_market).Solve()).Span);
        if (_market.Results > 0)
            Add(_market.EmptySlate().Span);

        var list =
            _scored is not null && new ListedSolver(_scored, _deadline) is { HasSlates: true } some ? some : null;
        var best = (list?.Solve().Slate ?? guess).ToArray();
        List<Goal> goals = [new(best, _market.Values.ToArray())];
        foreach (var owner in OwnersOf(best).TakeWhile(_ => !IsFull))
        {
            var values = Lowered(_market, owner);
            var pivot = GuessPivot(values.AsSpan(0, _market.Count));
            Add(pivot.Span);
            goals.Add(new((list?.Pivot(Lowered(_scored!, owner)).Slate ?? pivot).ToArray(), values));
        }

        return goals;
    }

    private void TakeTurns(List<Goal> goals)
    {
        var vicinity = new Vicinity(_market, goals.Select(goal => goal.Slate), _deadline);
        var turns = new Queue<NearSlates>();
        foreach (var goal in goals)
        {
            var near = new NearSlates(vicinity, goal);
            for (var turn = 0; turn < (goal == goals[0] ? TurnsOfBest : 1); turn++)
                turns.Enqueue(near);
        }

        while (!IsFull && turns.TryDequeue(out var near))
        {
            if (TryAddNext(near))
                turns.Enqueue(near);
        }
    }

    private bool TryAddNext(NearSlates near)
    {
        while (near.Next() is { } slate)
        {
            if (Add(slate))
                return true;
        }

        return false;
    }

    /// <summary>False if the batch is full, or the slate is in it or already scored.</summary>
    private bool Add(ReadOnlySpan<int> slate)
    {
        var known = _proposed.Count;
        return !IsFull && _scored?.HasRates(slate) != true && _proposed.Add(slate) == known;
    }

    private Memory<int> GuessPivot(ReadOnlySpan<double> values)
    {
        if (!_guideHasFinished || _deadline.Struck)
            return _guide.Guess(values);
        var solution = _guide.Pivot(values);
        _guideHasFinished = solution.Finished;
        return solution.Slate;
    }

    private Memory<int> AsShown(Solution solution) => new RatedSlate(_market, solution.Slate).Trimmed().Slate;

    private IEnumerable<int> OwnersOf(int[] slate) =>
        slate.Where(ad => ad != Market.Empty).Select(ad => _market.Names.Owner[ad]).Distinct();

    private static double[] Lowered(Market market, int owner)
    {
        var values = market.Scratch.Dirty<double>(market.Count);
        market.LowerBids(owner, shareOff: 1, values);
        return values;
    }

    private ImmutableArray<string?> IdsOf(int number)
    {
        var ids = ImmutableArray.CreateBuilder<string?>(_market.Slots);
        foreach (var ad in _proposed[number])
            ids.Add(_market.Id(ad));
        return ids.MoveToImmutable();
    }
}
