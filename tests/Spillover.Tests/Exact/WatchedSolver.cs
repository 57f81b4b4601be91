using Spillover.Allocation;
using Spillover.Allocation.Exact;
using Spillover.Allocation.Exact.Model;
using Spillover.Allocation.Exact.Relaxations;
using Spillover.Allocation.Exact.Relaxations.Diagrams;
using Spillover.Allocation.Exact.Relaxations.Pages;
using Spillover.Allocation.Exact.Sets;
using Spillover.Allocation.Exact.Slots.Search;
using Spillover.Allocation.Exact.Solving;
using Spillover.Compilation;
using Spillover.Constraints;
using Spillover.Runtime;
using Spillover.Verification;

namespace Spillover.Tests.Exact;

/// <summary>Gives slates of which one at least is optimal when the ads have some values.</summary>
internal delegate IEnumerable<int[]> Judge(Auction auction, double[] values);

/// <summary>
/// The exact solver, told the optimum of each solve beforehand, so that a debug build holds each bound and cut to it.
/// </summary>
internal sealed class WatchedSolver : IRangeSolver
{
    private readonly Market _market;
    private readonly Judge _judge;
    private readonly IRangeSolver _solver;

    // Null for a search over sets.
    private readonly Parts _parts;
    private readonly Relaxation _relaxation;

    public WatchedSolver(Market market, Deadline deadline, Plan plan, Judge judge = null)
    {
        var constraints = new ConstraintSet(market);
        _market = market;
        _judge = judge ?? EverySlate;
        _parts = plan.UsesSets(constraints) ? null : new Parts(constraints, deadline, plan);
        _solver = _parts?.Solver() ?? plan.Start(market, deadline);
        _relaxation = _parts?.Relaxations()(0);
    }

    /// <inheritdoc cref="KnownOptimum.CheckedBy"/>
    public HashSet<Part> CheckedBy { get; } = [];

    public double? Guarantee => 1;

    /// <summary>
    /// The best slate within the limits that the shortlist and the cuts leave, at the candidates' present values.
    /// Without limits, that must be as good as any.
    /// </summary>
    public static KnownOptimum Optimum(Parts parts, double[] values, Judge judge = null) =>
        Optimum(parts, values, judge ?? EverySlate, []);

    /// <summary>The judge of auctions that are too wide to try every slate.</summary>
    public static IEnumerable<int[]> ByVerifier(Auction auction, double[] values)
    {
        var page = new Page(auction);
        var searcher = new Searcher(page, new RuleBook(page), new Clock(TimeSpan.FromMinutes(5), Cancellation));
        double[] withResults = [.. values, .. page.Values()[page.Ads..]];

        // Any slate will do as a floor, and a good one saves time.
        var good = Shorthand.Run(auction with { Allocator = null, Pricing = PricingRule.FirstPrice }).Slots;
        var floor = page.Score([.. good.Select(slot => page.FindAd(slot.Ad ?? "") ?? Page.Empty)], withResults);
        return [searcher.Find(withResults, new Goal(floor * (1 - 1e-9) - 1e-12))];
    }

    /// <summary>Runs an auction. Only what the solver noted may be read afterwards, since its memory is gone.</summary>
    public static (Outcome Outcome, WatchedSolver Solver) Run(Auction auction, Effort effort, Judge judge = null) =>
        Run(auction, new Plan(effort), judge);

    public static (Outcome Outcome, WatchedSolver Solver) Run(Auction auction, Plan plan, Judge judge = null)
    {
        WatchedSolver solver = null;
        var watched = Efforts.Custom((market, deadline) => solver = new WatchedSolver(market, deadline, plan, judge));
        var outcome = Shorthand.Run(auction with { Allocator = watched, TimeLimit = TimeSpan.FromMinutes(5) });
        return (outcome, solver);
    }

    public bool Used(Method method) =>
        method switch
        {
            Method.Sets => _parts is null,
            Method.Flows => CheckedBy.Contains(Part.Flows),
            Method.Diagram => _relaxation is DiagramRelaxation && _market.Results == 0,
            Method.Pages => _relaxation is PageTable && _market.Results == 0,
            Method.Tuples => _relaxation is TupleRelaxation,
            _ => _relaxation is ChordRelaxation,
        };

    public Solution Solve()
    {
        Tell(_market.Values.ToArray());
        return _solver.Solve();
    }

    public Solution Pivot(ReadOnlySpan<double> values)
    {
        Tell(values.ToArray());
        return _solver.Pivot(values);
    }

    private static IEnumerable<int[]> EverySlate(Auction auction, double[] values) => new Oracle(auction).Slates();

    private static KnownOptimum Optimum(Parts parts, double[] values, Judge judge, HashSet<Part> checkedBy)
    {
        var candidates = parts.Candidates;
        var candidateOf = Enumerable.Range(0, candidates.Count + 1).ToDictionary(j => candidates.Ad[j]);
        var (cuts, prefix) = (new ExchangeCuts(parts.Problem, parts.Incumbent), new Prefix(parts.Problem));
        var (kept, keptScore, best) = (Array.Empty<int>(), 0.0, 0.0);
        foreach (var slate in judge(parts.Market.Auction, values))
        {
            var score = parts.Market.Score(slate, values);
            best = Math.Max(best, score);
            if (score <= keptScore || !slate.All(candidateOf.ContainsKey))
                continue;
            int[] shown = [.. slate.Select(ad => candidateOf[ad])];
            if (parts.Multipliers.Limits.Admit(shown) && Survives(new KnownOptimum(shown, score), parts, cuts, prefix))
                (kept, keptScore) = (shown, score);
        }

        var isAsGood = keptScore >= best * (1 - Solution.Tolerance) || parts.Multipliers.Limits.Count > 0;
        Assert.True(isAsGood, $"the shortlist and the cuts leave {keptScore} of {best}");
        parts.Incumbent.Reset(0);
        return new KnownOptimum(kept, keptScore) { CheckedBy = checkedBy };
    }

    /// <summary>Whether a search without bounds would go down the slate until it has its whole score.</summary>
    private static bool Survives(KnownOptimum slate, Parts parts, ExchangeCuts cuts, Prefix prefix)
    {
        var candidates = parts.Candidates;
        prefix.PopTo(0);

        // A cut asks for a gain of some share of the incumbent's score, so that rounding can't make one.
        parts.Incumbent.Reset(scale: 0.01 * slate.Score / Solution.Tolerance);
        while (slate.Next(prefix) is { } next)
        {
            if (next == candidates.EmptySlot && !candidates.MayLeaveEmpty)
                return false;
            var inOrder = cuts.InOrder && prefix.Depth > 0 ? candidates.Members(0) : [];
            var goesBack = !inOrder.IsEmpty && inOrder.IndexOf(next) < inOrder.IndexOf(prefix.Shown[^1]);
            if (goesBack || cuts.Ends(prefix) || cuts.Excludes(prefix, next))
                return false;
            prefix.Push(next);
        }

        return true;
    }

    private void Tell(double[] values)
    {
        if (_parts is not null)
        {
            _parts.Candidates.Revalue(values);
            _parts.Solve.Known = Optimum(_parts, values, _judge, CheckedBy);
            return;
        }

        var overSets = (SetSolver)_solver;
        var candidates = overSets.Ads.ToArray().Append(Market.Empty).ToList();
        var slates = _judge(_market.Auction, values).Where(slate => slate.All(candidates.Contains));
        var best = slates.Select(slate => slate.ToArray()).MaxBy(slate => _market.Score(slate, values));
        int[] members =
        [
            .. best.Where(ad => ad != Market.Empty && values[ad] > 0).Select(ad => candidates.IndexOf(ad)),
        ];
        var score = _market.Score(best, values) / _market.Prominence[0];
        overSets.Known = new KnownOptimum(members, score) { CheckedBy = CheckedBy };
    }
}
