using Spillover.Compilation;
using Spillover.Input;

namespace Spillover.Allocation;

/// <summary>The rules of an auction, and the state of a slate that is being filled from the top under them.</summary>
internal sealed class RuleBook
{
    private static readonly UInt128[] PowersOfTen = [.. Enumerable.Range(0, 28).Select(power => Enumerable.Repeat((UInt128)10, power).Aggregate(UInt128.One, (a, b) => a * b))];

    private readonly Market _market;
    private readonly int[] _slate = [];
    private readonly int[] _shownOfOwner = [];
    private readonly int[] _shownOfGroup = [];
    private readonly UInt128[] _durations = [], _timeLeft = [];

    public RuleBook(Market market)
    {
        _market = market;
        var rules = market.Auction.Rules;
        var grouped = market.Names.Groups > 0;
        PerAdvertiser = market.HasAdvertisers ? Math.Min(rules?.MaxPerAdvertiser ?? market.Slots, market.Slots) : market.Slots;
        Distance = grouped ? Math.Min(rules?.MinGroupDistance ?? 1, market.Slots) : 1;
        PerGroup = Math.Min((grouped ? rules?.MaxPerGroup : null) ?? market.Slots, (market.Slots + Distance - 1) / Distance);
        MaxDuration = rules?.MaxDuration < market.Slots * Limits.Amount ? rules.MaxDuration : null;
        Any = CapsAdvertisers || CapsGroups || MaxDuration is not null;
        if (!Any)
            return;
        _slate = market.Scratch.Dirty<int>(market.Slots);
        _shownOfOwner = market.Scratch.Zeroed<int>(market.Names.Owners);
        _shownOfGroup = market.Scratch.Zeroed<int>(market.Names.Groups);
        if (MaxDuration is not { } cap)
            return;
        _timeLeft = market.Scratch.Filled(market.Slots + 1, Ticks(cap));
        _durations = market.Scratch.Dirty<UInt128>(market.Count);
        for (var ad = 0; ad < market.Count; ad++)
            _durations[ad] = Ticks(Duration(ad));
    }

    /// <summary>Whether any rule can forbid a slate.</summary>
    public bool Any { get; }

    public int PerAdvertiser { get; }

    /// <summary>The most ads of a group, counting what <see cref="Distance"/> leaves room for.</summary>
    public int PerGroup { get; }

    public int Distance { get; }

    public decimal? MaxDuration { get; }

    public bool CapsAdvertisers => PerAdvertiser < _market.Slots;

    public bool CapsGroups => PerGroup < _market.Slots;

    /// <summary>The ad's duration, or 0 where no rule counts it.</summary>
    public decimal Duration(int ad) => MaxDuration is null ? 0 : _market.Auction.Ads[ad].Duration ?? 0;

    /// <summary>Whether the first ad counts no more towards the total duration than the second.</summary>
    public bool IsNoLonger(int ad, int other) => _durations.Length == 0 || _durations[ad] <= _durations[other];

    /// <summary>Whether the ad alone is within the total duration.</summary>
    public bool FitsAtAll(int ad) => _durations.Length == 0 || _durations[ad] <= _timeLeft[0];

    /// <summary>Whether an ad that is not yet shown may take <paramref name="slot"/>, below those that were added.</summary>
    public bool Allows(int slot, int ad)
    {
        if (!Any)
            return true;
        if (_shownOfOwner[_market.Names.Owner[ad]] >= PerAdvertiser)
            return false;
        if (_market.Names.Group[ad] is >= 0 and var group && _shownOfGroup[group] > 0)
        {
            if (_shownOfGroup[group] >= PerGroup)
                return false;
            for (var upper = Math.Max(0, slot - Distance + 1); upper < slot; upper++)
            {
                if (_slate[upper] != Market.Empty && _market.Names.Group[_slate[upper]] == group)
                    return false;
            }
        }

        return _durations.Length == 0 || _durations[ad] <= _timeLeft[slot];
    }

    /// <summary>Fills the next slot with an ad or <see cref="Market.Empty"/>.</summary>
    public void Add(int slot, int ad)
    {
        if (!Any)
            return;
        _slate[slot] = ad;
        if (_durations.Length > 0)
            _timeLeft[slot + 1] = ad == Market.Empty ? _timeLeft[slot] : _timeLeft[slot] - UInt128.Min(_durations[ad], _timeLeft[slot]);
        Count(ad, 1);
    }

    /// <summary>Takes back the last slot that was added.</summary>
    public void Remove(int slot)
    {
        if (Any)
            Count(_slate[slot], -1);
    }

    /// <summary>In units of 10^-27, which add up exactly as decimals do, and several times as fast.</summary>
    private static UInt128 Ticks(decimal duration)
    {
        Span<int> bits = stackalloc int[4];
        decimal.GetBits(duration = Math.Round(duration, 27), bits);
        return new UInt128((uint)bits[2], ((ulong)(uint)bits[1] << 32) | (uint)bits[0]) * PowersOfTen[27 - duration.Scale];
    }

    private void Count(int ad, int step)
    {
        if (ad == Market.Empty)
            return;
        _shownOfOwner[_market.Names.Owner[ad]] += step;
        if (_market.Names.Group[ad] != NameIndex.None)
            _shownOfGroup[_market.Names.Group[ad]] += step;
    }
}
