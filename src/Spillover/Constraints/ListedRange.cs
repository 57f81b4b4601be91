using Spillover.Compilation;
using Spillover.Input;

namespace Spillover.Constraints;

/// <summary>The listed slates that may be shown: those that obey the rules and have only eligible ads.</summary>
internal sealed class ListedRange
{
    private readonly Market _market;
    private readonly SlateList _list;
    private readonly int[] _numbers;
    private readonly int _count;
    private readonly int _firstPassedOver = SlateList.None;

    public ListedRange(Market market, SlateList list)
    {
        _market = market;
        _list = list;
        _numbers = market.Scratch.Dirty<int>(list.Count);
        var counters = new SlateCounters(new ConstraintSet(market));
        for (var number = 0; number < list.Count; number++)
        {
            if (AreEligible(list[number]) && counters.AllowsAll(list[number]))
                _numbers[_count++] = number;
            else if (_firstPassedOver == SlateList.None)
                _firstPassedOver = number;
        }
    }

    /// <summary>Their numbers in the list.</summary>
    public ReadOnlySpan<int> Numbers => _numbers.AsSpan(0, _count);

    public bool GivesClicks(int ad)
    {
        foreach (var number in Numbers)
        {
            if (_list[number].IndexOf(ad) is var slot and >= 0 && _list.RatesOf(number)[slot] > 0)
                return true;
        }

        return false;
    }

    /// <summary>What the caller should know of its list, once a slate of it has won.</summary>
    public IEnumerable<AuctionWarning> Warnings(int[] chosen)
    {
        if (_count < _list.Count || _count == 0)
            yield return new AuctionWarning(WarningKind.SlatesPassedOver, "slates", PassedOver());
        if (_market.Auction.ChosenPricing == PricingRule.FirstPrice)
            yield break;
        string[] always = [.. chosen.Where(IsInEverySlate).Select(ad => _market.Id(ad)!)];
        if (always.Length == 0)
            yield break;
        var message =
            $"every slate has {(always.Length == 1 ? "" : "each of ")}{Wording.QuoteSome(always)} or another ad of "
            + "its advertiser, so nothing sets a price for being shown; list a slate without them";
        yield return new AuctionWarning(WarningKind.InEverySlate, "slates", message);
    }

    private bool AreEligible(ReadOnlySpan<int> slate)
    {
        if (_market.Ranking.Length == _market.Count)
            return true;
        foreach (var ad in slate)
        {
            if (ad != Market.Empty && !_market.IsEligible(ad))
                return false;
        }

        return true;
    }

    private bool IsInEverySlate(int ad)
    {
        if (ad == Market.Empty)
            return false;
        foreach (var number in Numbers)
        {
            if (!HasOwner(_list[number], _market.Names.Owner[ad]))
                return false;
        }

        return true;
    }

    private bool HasOwner(ReadOnlySpan<int> slate, int owner)
    {
        foreach (var ad in slate)
        {
            if (ad != Market.Empty && _market.Names.Owner[ad] == owner)
                return true;
        }

        return false;
    }

    private string PassedOver()
    {
        const string NoneLeft = "no ad is shown, and no click rate is known";
        if (_list.Count == 0)
            return $"is empty, so {NoneLeft}";
        var (slot, objection) = SlateCheck.Objections(_market, _list[_firstPassedOver].ToArray()).First();
        var example =
            $"in {_list.PathOf(_firstPassedOver)}, {Wording.Quote(_market.Id(_list[_firstPassedOver][slot]))}";
        var share = $"passed over {Wording.Number(_list.Count - _count)} of {Wording.Count(_list.Count, "slate")}";
        return $"{share}{(_count == 0 ? $", so {NoneLeft}" : "")}; {example} {objection}";
    }
}
