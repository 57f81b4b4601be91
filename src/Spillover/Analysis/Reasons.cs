using Spillover.Compilation;
using Spillover.Constraints;

namespace Spillover.Analysis;

/// <summary>Finds why an ad gets no clicks beside a slate. Each rule's reason is read off its constraint.</summary>
internal sealed class Reasons(Market market, int[] slate)
{
    private readonly (Rule Rule, Constraint? Constraint)[] _rules = Rules.Of(market.Auction, market.Names) is { } rules
        ? [.. Rules.All.Select(rule => (rule, rule.Compile(rules, market)))]
        : [];

    private readonly ConstraintSet _constraints = new(market);
    private readonly int[] _page = market.PageOf(slate).ToArray();
    private readonly ListedRange? _range = market.List is { } list ? new(market, list) : null;

    public IEnumerable<Reason> For(int ad)
    {
        var takenSlots = Enumerable
            .Range(0, slate.Length)
            .Where(slot => slate[slot] != Market.Empty && slate[slot] != ad)
            .ToList();
        if (!market.IsEligible(ad))
            yield return Against(ReasonKind.BelowReserve, []);
        var isShutOut = false;
        foreach (var (rule, constraint) in _rules)
        {
            if (InTheWay(rule.Reason, constraint, ad, takenSlots) is not { } slots)
                continue;
            isShutOut |= constraint is not Quota { Spacing: > 1 };
            var reason = Against(rule.Reason, slots);
            var words = rule.Explain(market.Items[ad], string.Join(", ", reason.Against));
            yield return reason with
            {
                Text = $"{JsonWriting.NameOf(rule.Reason)}: {words}",
            };
        }

        if (_range is not null && market.IsEligible(ad) && !_range.GivesClicks(ad))
        {
            yield return Against(ReasonKind.NotListed, []) with
            {
                Text = "No listed slate that may be shown gives it clicks.",
            };
            yield break;
        }

        if (_range is null && (market.Quality(ad) == 0 || !market.Prominence.ContainsAnyExcept(0)))
        {
            yield return Against(ReasonKind.NoClicks, []);
            yield break;
        }

        if (!market.IsEligible(ad) || !_constraints.FitsAlone(ad))
            yield break;
        var ofResults = Enumerable
            .Range(0, slate.Length)
            .Where(slot => _page[slot] >= market.Count && MayTake(ad, slot) && !IsBelowOwnResult(ad, slot))
            .Where(slot =>
                !takenSlots.Exists(taken => _constraints.SpacedQuotas.Any(quota => IsTooNear(quota, ad, slot, taken)))
            )
            .ToList();
        if (ofResults.Count > 0 && !isShutOut && _range is null)
            yield return Against(ReasonKind.Organic, ofResults);
        yield return Against(ReasonKind.Outbid, takenSlots);
    }

    private bool MayTake(int ad, int slot) => SlotMask.Has(_constraints.SlotsOf(ad), slot);

    private bool IsBelowOwnResult(int ad, int slot) => market.ShowsResultOf(ad, slate.AsSpan(0, slot));

    /// <summary>The slot of the ad's own result, if all that it may take are below that.</summary>
    private List<int>? OwnResultInTheWay(int ad)
    {
        var first = Enumerable.Range(0, slate.Length).FirstOrDefault(slot => MayTake(ad, slot));
        return IsBelowOwnResult(ad, first) ? [Array.IndexOf(_page, market.Names.ResultOf(ad))] : null;
    }

    private Reason Against(ReasonKind kind, List<int> slots) =>
        new(kind, [.. slots.Select(slot => market.Id(_page[slot])!)]);

    /// <summary>The slots whose ads keep an ad out under a constraint, or null if that doesn't keep it out.</summary>
    private List<int>? InTheWay(ReasonKind kind, Constraint? constraint, int ad, List<int> takenSlots) =>
        constraint switch
        {
            null => null,
            Quota { Spacing: > 1 } quota => NullIfEmpty(TooNear(quota, ad, takenSlots)),
            Quota { Capacity: 0 } => [],
            Quota quota => NullIfEmpty(FillingRows(quota, ad, takenSlots)),
            Knapsack knapsack when knapsack.AmountOf(ad) > knapsack.Capacity => [],
            Knapsack knapsack
                when takenSlots.Sum(slot => knapsack.AmountOf(slate[slot])) + knapsack.AmountOf(ad)
                    > knapsack.Capacity => takenSlots.FindAll(slot => knapsack.AmountOf(slate[slot]) > 0),
            Knapsack => null,
            SlotMask mask => AllTaken(mask, ad, takenSlots, onlyOpen: kind == ReasonKind.Slots),
            AboveOwnResult => OwnResultInTheWay(ad),
            _ => throw new ArgumentOutOfRangeException(nameof(constraint)),
        };

    private static List<int>? NullIfEmpty(List<int> slots) => slots.Count == 0 ? null : slots;

    /// <summary>Null unless every slot of the mask, or each that the ad may take, holds another ad.</summary>
    private List<int>? AllTaken(SlotMask mask, int ad, List<int> takenSlots, bool onlyOpen)
    {
        var slots = Enumerable.Range(0, slate.Length).Where(slot => SlotMask.Has(mask.SlotsOf(ad), slot)).ToList();
        if (slots.Count == slate.Length)
            return null;
        slots.RemoveAll(slot => onlyOpen && !MayTake(ad, slot));
        return slots.TrueForAll(takenSlots.Contains) ? slots : null;
    }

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
                .Where(slot => MayTake(ad, slot))
                .Where(slot => slate[slot] == Market.Empty || market.Values[slate[slot]] < market.Values[ad]),
        ];
        return takenSlots.FindAll(taken => wanted.Any(slot => IsTooNear(quota, ad, slot, taken)));
    }

    private bool IsTooNear(Quota quota, int ad, int slot, int taken) =>
        slot != taken && Math.Abs(slot - taken) < quota.Spacing && quota.Rows.Share(ad, slate[taken]);
}
