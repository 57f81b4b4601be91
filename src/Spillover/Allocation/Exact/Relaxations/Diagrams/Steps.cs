using Spillover.Allocation.Exact.Model;
using Spillover.Constraints;

namespace Spillover.Allocation.Exact.Relaxations.Diagrams;

/// <summary>Where a prefix leaves the page, apart from its attention.</summary>
/// <param name="Results">The organic results that it shows.</param>
/// <param name="Ads">Its ads, if a rule counts them.</param>
/// <param name="Wait">The slots that must pass before the next ad.</param>
/// <param name="Last">In the ad-ad model: the class of its last slot, or one of the constants.</param>
internal readonly record struct Place(short Results, short Ads, short Wait, short Last)
{
    /// <summary>The top of the page, or a model in which the last item doesn't matter.</summary>
    public const short Nothing = -1;
    public const short Result = -2;
    public const short EmptySlot = -3;
    public const short AnyAd = -4;
}

/// <summary>The filling of one slot.</summary>
/// <param name="To">Where it leads.</param>
/// <param name="Into">
/// The link into the slot, where that depends on both its ends; under 0 if no slate has this step.
/// </param>
/// <param name="OutOf">The link out of the slot, where that depends on it alone.</param>
/// <param name="ResultValue">The value of the organic result that it shows, or 0.</param>
/// <param name="Resets">Whether the links above stop counting.</param>
internal readonly record struct Step(Place To, double Into, double OutOf, double ResultValue = 0, bool Resets = false);

/// <summary>
/// The steps that a slate can take from a place. A link is never less than that of any slate that takes the step.
/// </summary>
internal sealed class Steps
{
    private readonly ClassLinks _links;
    private readonly ResultLinks? _results;
    private readonly int _emptyClass;
    private readonly bool _lastMatters;
    private readonly bool _resets;
    private readonly double _emptyLink;
    private readonly Quota? _adQuota;
    private readonly UInt128 _openSlots;
    private readonly UInt128[] _slotsOfClass;

    public Steps(Problem problem)
    {
        var candidates = problem.Candidates;
        _links = problem.Links;
        _results = problem.Results;
        _emptyClass = candidates.AdClasses;
        _lastMatters = problem.Market.Links.Type == ClickModelType.AdAd;
        _resets = problem.Market.Links.EmptySlot == EmptySlot.Resets;
        _emptyLink = problem.Market.Links.EmptyLink;
        _adQuota = problem.Constraints.AdQuota;
        _slotsOfClass = candidates.SlotsOfClasses(problem.Constraints);
        foreach (var slots in _slotsOfClass.AsSpan(0, candidates.AdClasses))
            _openSlots |= slots;
    }

    /// <summary>Whether an ad may take the slot.</summary>
    public bool IsOpen(int slot, Place place) =>
        place.Wait == 0 && (_adQuota is null || place.Ads < _adQuota.Capacity) && SlotMask.Has(_openSlots, slot);

    /// <summary>Only where the slot is open.</summary>
    public Step WithAd(int slot, Place place, int c)
    {
        if (!SlotMask.Has(_slotsOfClass[c], slot))
            return new Step(place, ClassLinks.Forbidden, 0);
        var into = place.Last switch
        {
            Place.Nothing => 1,
            Place.Result => _results!.Row(place.Results - 1)[c].Bound,
            Place.EmptySlot => _emptyLink,
            Place.AnyAd => _links.Into(c).Bound,
            _ => _links.Row(place.Last)[c].Bound,
        };
        var to = place with { Last = Remember((short)c) };
        if (_adQuota is not null)
            to = to with { Ads = (short)(place.Ads + 1), Wait = (short)(_adQuota.Spacing - 1) };
        return new Step(to, into, _links.Outgoing(slot, c).Bound);
    }

    public Step WithoutAd(int slot, Place place)
    {
        var to = place with { Wait = (short)Math.Max(place.Wait - 1, 0) };
        var result = place.Results;
        if (_results is null || result == _results.Count)
        {
            var intoEmpty = place.Last == Place.Nothing ? 1 : _emptyLink;
            return new Step(
                to with
                {
                    Last = Remember(Place.EmptySlot),
                },
                intoEmpty,
                _links.Outgoing(slot, _emptyClass).Bound,
                Resets: _resets
            );
        }

        var into = place.Last switch
        {
            Place.Nothing or Place.AnyAd => 1,
            Place.Result => _results.ToNext(result - 1),
            _ => _results.Into(place.Last, result).Bound,
        };
        to = to with { Results = (short)(result + 1), Last = Remember(Place.Result) };
        return new Step(to, into, _results.Outgoing(slot, result), _results.Value(result));
    }

    private short Remember(short last) => _lastMatters ? last : Place.Nothing;
}
