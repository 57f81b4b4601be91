// The best slate that shows a given ad, for many ads in turn, where only the set of ads matters.
//
// The ad is put in the set, and the usual search adds the others. They come from the shortlist, whose argument allows
// for any ads in the other slots. All ads share one choice of multipliers, since a bound holds at any.

using Spillover.Allocation.Exact.Model;
using Spillover.Compilation;
using Spillover.Constraints;
using Spillover.Runtime;

namespace Spillover.Allocation.Exact.Sets;

internal sealed class SetsWithAd
{
    private readonly SetSearch _search;
    private readonly int[] _candidateOf;
    private readonly int[] _chosen;
    private readonly double _score;
    private readonly int _mostNodes;

    public SetsWithAd(ConstraintSet constraints, int[] shortlist, int[] chosen, Deadline deadline, Effort effort)
    {
        var market = constraints.Market;
        int[] ads = [.. shortlist.Union(Enumerable.Range(0, market.Count).Where(constraints.FitsAlone))];
        _candidateOf = new int[market.Count];
        for (var j = 0; j < ads.Length; j++)
            _candidateOf[ads[j]] = j;

        // An ad that is worth nothing is never added.
        var problem = new SetProblem(constraints, ads, effort);
        problem.Revalue(market.Values);
        problem.Value.AsSpan(shortlist.Length).Clear();
        var multipliers = new SetMultipliers(problem);
        _search = new SetSearch(problem, multipliers, deadline);
        _search.Reset(scale: 0);
        _chosen = [.. chosen.Where(ad => ad != Market.Empty).Select(ad => _candidateOf[ad]).Order()];
        _search.Offer(_chosen);
        _score = _search.BestScore;
        _mostNodes = effort.SetNodes;
        multipliers.Improve((int)(2 * effort.SetRounds), _search, deadline);
    }

    /// <summary>For an ad that fits alone. Null if a short search can't prove it.</summary>
    public int[]? Best(int ad) =>
        _search.RunWith(_candidateOf[ad], _chosen, _score, _mostNodes) ? _search.BestSlate().ToArray() : null;
}
