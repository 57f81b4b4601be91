using Spillover.Allocation.Exact.Model;
using Spillover.Constraints;
using Spillover.Input;

namespace Spillover.Allocation.Neighbours;

/// <summary>Which candidates promote which organic results, and the slots that are then open to each class.</summary>
internal sealed class Promotions
{
    public const int None = NameIndex.None;

    private readonly int[] _candidateOfResult;
    private readonly UInt128[] _slotsOfClass;

    public Promotions(Problem problem)
    {
        var market = problem.Market;
        var candidates = problem.Candidates;
        _candidateOfResult = market.Scratch.Filled(market.Results + 1, None);
        _slotsOfClass = candidates.SlotsOfClasses(problem.Constraints);
        var all = new List<(int, int)>();
        for (var j = 0; market.HasPromotedResults && j < candidates.Count; j++)
        {
            var result = market.PromotedBy(candidates.Ad[j]);
            if (result == None)
                continue;
            all.Add((j, result));
            _candidateOfResult[result] = j;
            _slotsOfClass[candidates.Class[j]] &= SlotsThatCanBeAbove(result, problem.Constraints);
        }

        All = [.. all];
    }

    public (int Candidate, int Result)[] All { get; }

    /// <summary>The candidate that promotes a result, or <see cref="None"/>. The one past the last has none.</summary>
    public int CandidateOf(int result) => _candidateOfResult[result];

    public UInt128 SlotsOf(int c) => _slotsOfClass[c];

    /// <summary>Each slot above an ad shows another ad, or a result that comes before the ad's own.</summary>
    private static UInt128 SlotsThatCanBeAbove(int result, ConstraintSet constraints)
    {
        var slots = UInt128.Zero;
        var mostAds = 0;
        for (var slot = 0; slot < constraints.Market.Slots && slot <= result + mostAds; slot++)
        {
            slots |= UInt128.One << slot;
            if (SlotMask.Has(constraints.OpenSlots, slot) && mostAds < constraints.MostAds - 1)
                mostAds++;
        }

        return slots;
    }
}
