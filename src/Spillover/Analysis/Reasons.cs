using Spillover.Compilation;
using Spillover.Constraints;

namespace Spillover.Analysis;

/// <summary>Finds why an ad gets no clicks beside a slate. Each rule's reason is read off its constraint.</summary>
internal sealed class Reasons(Market market, int[] slate)
{
    private readonly (ReasonKind Kind, Constraint? Constraint)[] _rules = market.Auction.Rules is { } rules
        ? [.. Rules.All.Select(rule => (rule.Reason, rule.Compile(rules, market)))]
        : [];

    private readonly ConstraintSet _constraints = new(market);

    public IEnumerable<Reason> For(int ad)
    {
        var takenSlots = Enumerable
            .Range(0, slate.Length)
            .Where(slot => slate[slot] != Market.Empty && slate[slot] != ad)
            .ToList();
        if (!market.IsEligible(ad))
            yield return Against(ReasonKind.BelowReserve, []);
        foreach (var (kind, constraint) in _rules)
        {
            if (InTheWay(constraint, ad, takenSlots) is { } slots)
                yield return Against(kind, slots);
        }

        if (market.Quality(ad) == 0 || !market.Prominence.ContainsAnyExcept(0))
            yield return Against(ReasonKind.NoClicks, []);
        else if (market.IsEligible(ad) && _constraints.FitsAlone(ad))
            yield return Against(ReasonKind.Outbid, takenSlots);
    }

    private Reason Against(ReasonKind kind, List<int> slots) =>
        new(kind, [.. slots.Select(slot => market.Id(slate[slot])!)]);

    /// <summary>The slots whose ads keep an ad out under a constraint, or null if that doesn't keep it out.</summary>
    private List<int>? InTheWay(Constraint? constraint, int ad, List<int> takenSlots) =>
        constraint switch
        {
            null => null,
            Quota { Spacing: > 1 } quota => NullIfEmpty(TooNear(quota, ad, takenSlots)),
            Quota quota => NullIfEmpty(FillingRows(quota, ad, takenSlots)),
            Budget budget when budget.AmountOf(ad) > budget.Capacity => [],
            Budget budget
                when takenSlots.Sum(slot => budget.AmountOf(slate[slot])) + budget.AmountOf(ad) > budget.Capacity =>
                takenSlots.FindAll(slot => budget.AmountOf(slate[slot]) > 0),
            Budget => null,
            _ => throw new ArgumentOutOfRangeException(nameof(constraint)),
        };

    private static List<int>? NullIfEmpty(List<int> slots) => slots.Count == 0 ? null : slots;

    private List<int> FillingRows(Quota quota, int ad, List<int> takenSlots)
    {
        var full = quota
            .Rows.Of(ad)
            .ToArray()
            .Select(row => takenSlots.FindAll(slot => quota.Rows.Of(slate[slot]).Contains(row)))
            .Where(slots => slots.Count >= quota.Capacity);
        return [.. full.SelectMany(slots => slots).Distinct().Order()];
    }

    /// <summary>
    /// Those of the ad's row that stand too near a slot that is empty, or holds an ad of lower value.
    /// </summary>
    private List<int> TooNear(Quota quota, int ad, List<int> takenSlots)
    {
        int[] wanted =
        [
            .. Enumerable
                .Range(0, slate.Length)
                .Where(slot => slate[slot] == Market.Empty || market.Values[slate[slot]] < market.Values[ad]),
        ];
        return takenSlots.FindAll(taken =>
            quota.Rows.Share(ad, slate[taken])
            && wanted.Any(slot => slot != taken && Math.Abs(slot - taken) < quota.Spacing)
        );
    }
}
