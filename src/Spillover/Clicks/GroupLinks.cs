using Spillover.Input;
using Spillover.Runtime;

namespace Spillover.Clicks;

/// <summary>
/// The ad-ad model from pairs, groups and defaults. A family is a group that some factor names, or with a factor for
/// the same group, any group. All other ads are family −1. A pair raises or lowers the link of its two ads against that
/// of their families. A link that touches an organic result has a default of its own, which is the same for all ads.
/// </summary>
internal class GroupLinks : Links
{
    private const byte Raised = 1,
        Lowered = 2;

    private readonly NameIndex _names;
    private readonly int _ads;
    private readonly double _default;
    private readonly double? _sameGroup;
    private readonly double _adAboveResult;
    private readonly double _resultAboveAd;
    private readonly double _resultAboveResult;
    private readonly int[] _families;
    private readonly byte[] _pairs;

    public GroupLinks(Auction auction, Items items, NameIndex names, Scratch scratch)
        : base(auction)
    {
        _names = names;
        _default = auction.Model!.Default ?? 1;
        _ads = items.Ads;
        _adAboveResult = auction.Model.AdAboveResult ?? _default;
        _resultAboveAd = auction.Model.ResultAboveAd ?? _default;
        _resultAboveResult = auction.Model.ResultAboveResult ?? _default;
        Smallest = Math.Min(Math.Min(_default, _adAboveResult), Math.Min(_resultAboveAd, _resultAboveResult));
        _sameGroup = auction.Model.SameGroup;
        Smallest = Math.Min(Smallest, _sameGroup ?? _default);
        Largest = Math.Max(_default, _sameGroup ?? _default);
        var named = scratch.Filled(names.Groups, _sameGroup is not null);
        foreach (var (above, below, factor) in names.GroupLinks is { } groups ? groups.Entries.Span : default)
        {
            var changesNothing = factor == _default && !auction.Model.HasResultLinks && _sameGroup is null;
            if (above >= names.Groups || below >= names.Groups || changesNothing)
                continue;
            named[above] = true;
            named[below] = true;
            Smallest = Math.Min(Smallest, factor);
            Largest = Math.Max(Largest, factor);
        }

        _families = scratch.Dirty<int>(items.All.Length);
        for (var ad = 0; ad < items.All.Length; ad++)
        {
            var group = names.Group[ad];
            _families[ad] = group != NameIndex.None && named[group] ? group : NameIndex.None;
        }

        _pairs = scratch.Zeroed<byte>(items.All.Length);
        foreach (var (above, below, factor) in Pairs)
        {
            var usual = WithoutPairs(above, below);
            if (above == below || factor == usual)
                continue;
            _pairs[above] |= factor > usual ? Raised : Lowered;
            _pairs[below] |= factor > usual ? Raised : Lowered;
            Smallest = Math.Min(Smallest, factor);
        }
    }

    /// <summary>No link between two ads is smaller.</summary>
    public double Smallest { get; }

    /// <summary>No link between two families of ads is larger.</summary>
    public double Largest { get; }

    public ReadOnlySpan<(int Above, int Below, double Factor)> Pairs =>
        _names.PairLinks is { } pairs ? pairs.Entries.Span : default;

    public double BetweenFamilies(int above, int below) => BetweenFamilies(above, below, _default);

    public override double Between(int slot, int above, int below)
    {
        var usual = WithoutPairs(above, below);
        return _pairs[above] == 0 || _pairs[below] == 0 ? usual : _names.PairLinks!.Factors.GetOr(above, below, usual);
    }

    /// <summary>Whether a pair gives the ad other links than its family has.</summary>
    public bool HasPairs(int ad) => _pairs[ad] != 0;

    public override int Family(int ad) => _families[ad];

    public override bool CanStandIn(int ad) => (_pairs[ad] & Lowered) == 0;

    public override bool CanBeReplaced(int ad) => (_pairs[ad] & Raised) == 0;

    public override int Kind(int ad) => _pairs[ad] == 0 ? _families[ad] : _names.Groups + ad;

    private double WithoutPairs(int above, int below)
    {
        var otherwise = (above < _ads, below < _ads) switch
        {
            (true, true) => _default,
            (true, false) => _adAboveResult,
            (false, true) => _resultAboveAd,
            (false, false) => _resultAboveResult,
        };
        return BetweenFamilies(_families[above], _families[below], otherwise);
    }

    private double BetweenFamilies(int above, int below, double otherwise)
    {
        if (above == below && above != NameIndex.None)
            otherwise = _sameGroup ?? otherwise;
        return _names.GroupLinks?.Factors.GetOr(above, below, otherwise) ?? otherwise;
    }
}
