using System.Collections.Immutable;
using Spillover.Runtime;

namespace Spillover.Input;

/// <summary>The slates that an auction lists, by the numbers of their ads. One that is repeated counts once.</summary>
internal sealed class SlateList
{
    public const int None = TupleNumbers.None;

    private const int NoAd = -1;

    private readonly Auction _auction;
    private readonly NameIndex _names;
    private readonly TupleNumbers _slates;

    // By number: the slate's first place in the auction's list. By ad: one more than the last place that showed it.
    private readonly int[] _places;
    private readonly int[] _lastShown;

    /// <summary>Notes every fault of the list.</summary>
    public SlateList(Auction auction, NameIndex names, Faults faults, Scratch scratch)
    {
        _auction = auction;
        _names = names;
        _slates = new TupleNumbers(scratch);
        _places = scratch.Dirty<int>(auction.Slates.Length);
        _lastShown = scratch.Zeroed<int>(auction.Ads.Length);
        Span<int> slate = stackalloc int[auction.Slots.Length];
        for (var place = 0; place < auction.Slates.Length; place++)
        {
            if (auction.Slates[place] is not { } listed)
            {
                faults.Add($"slates[{place}]", $"must be a slate, not null");
                continue;
            }

            var hasAds = TryNumberAds(listed.Ads, place, slate, faults);
            if (CheckRates(listed.ClickRates, place, faults) && hasAds)
                Add(slate, place, faults);
        }
    }

    public int Count => _slates.Count;

    public ReadOnlySpan<int> this[int number] => _slates[number];

    /// <summary>A slate's number, or <see cref="None"/>.</summary>
    public int Find(ReadOnlySpan<int> slate) => _slates.Find(slate);

    public ReadOnlySpan<double> RatesOf(int number) => _auction.Slates[_places[number]].ClickRates.AsSpan();

    public string PathOf(int number) => $"slates[{_places[number]}]";

    private void Add(ReadOnlySpan<int> slate, int place, Faults faults)
    {
        var known = Count;
        var number = _slates.Add(slate);
        if (number == known)
            _places[number] = place;
        else if (!RatesOf(number).SequenceEqual(_auction.Slates[place].ClickRates.AsSpan()))
            faults.Add($"slates[{place}]", $"has the ads of {PathOf(number)}, but other click rates");
    }

    private bool TryNumberAds(ImmutableArray<string?> ids, int place, Span<int> slate, Faults faults)
    {
        if (LengthFault(ids) is { } length)
        {
            faults.AddText($"slates[{place}].ads", $"{length}; give null for a slot without an ad");
            return false;
        }

        var areKnown = true;
        for (var slot = 0; slot < slate.Length; slot++)
        {
            slate[slot] = ids[slot] is { } id ? _names.IdNames.Find(id) : NoAd;
            if (ids[slot] is null || MarkShown(ids[slot]!, slate[slot], place) is not { } fault)
                continue;
            faults.AddText($"slates[{place}].ads[{slot}]", fault);
            areKnown = false;
        }

        return areKnown;
    }

    /// <summary>Marks an ad as shown at a place of the list. Returns a fault if it is no ad, or already was.</summary>
    private string? MarkShown(string id, int item, int place)
    {
        if (item == NameIndex.None)
            return NameIndex.NoSuchAd(id);
        if (item >= _auction.Ads.Length)
            return $"{Wording.Quote(id)} is an organic result; give null, and its slot shows the next result";
        if (_lastShown[item] == place + 1)
            return $"{Wording.Quote(id)} is shown twice";
        _lastShown[item] = place + 1;
        return null;
    }

    private bool CheckRates(ImmutableArray<double> rates, int place, Faults faults)
    {
        if (LengthFault(rates) is { } length)
        {
            faults.AddText($"slates[{place}].clickRates", length);
            return false;
        }

        for (var slot = 0; slot < rates.Length; slot++)
        {
            if (!Validator.IsShare(rates[slot]))
                Validator.NotAShare(faults, $"slates[{place}].clickRates[{slot}]", rates[slot]);
        }

        return true;
    }

    private string? LengthFault<T>(ImmutableArray<T> list)
    {
        var slots = _auction.Slots.Length;
        if (list.IsDefault)
            return "is required";
        var given = list.Length > Limits.Slots ? $"over {Limits.Slots}" : $"{list.Length}";
        return list.Length == slots
            ? null
            : $"needs one for each of the page's {Wording.Count(slots, "slot")}, not {given}";
    }
}
