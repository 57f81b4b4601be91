using Spillover.Compilation;
using Spillover.Constraints;
using Spillover.Runtime;

namespace Spillover.Allocation.Paper;

/// <summary>
/// The variables of the integer program: the runs that can end in each slot. A run that breaks a mask, or the spacing
/// of all ads, gets none. That is the only place where the program obeys the masks.
/// </summary>
internal sealed class Runs(ConstraintSet rules, int[] ads, int window)
{
    private readonly Market _market = rules.Market;
    private readonly int[] _slate = new int[rules.Market.Slots];
    private readonly int[] _page = new int[rules.Market.Slots];

    /// <summary>Whether there may be far fewer than <see cref="MostVariables"/>.</summary>
    public bool AreSparse => rules.HasMasks || rules.AdQuota is not null || _market.Results > 0;

    public double MostVariables
    {
        get
        {
            // runs[n] counts the runs that end in the slot and hold n ads.
            var runs = new double[window + 3];
            var variables = 0.0;
            runs[0] = 1;
            for (var slot = 0; slot < _market.Slots; slot++)
            {
                for (var shown = slot + 1; slot <= window && shown > 0; shown--)
                    runs[shown] += runs[shown - 1] * Math.Max(0, ads.Length - shown + 1);
                variables += runs.Sum() * ResultsAbove(Math.Max(0, slot - window)).Count();
            }

            return variables;
        }
    }

    public bool AreAtMost(int most)
    {
        var count = 0;
        return AreSparse
            && Visit(
                (_, _, _) =>
                {
                    count++;
                    return count <= most;
                }
            );
    }

    /// <summary>Slot by slot, unless the deadline strikes.</summary>
    public void ForEach(Action<Variable> add, Deadline? deadline) =>
        Visit(
            (first, last, results) =>
            {
                add(VariableOf(first, last, results));
                return deadline?.Spend(1000) != true;
            }
        );

    /// <summary>
    /// Calls a visitor with each run in the slate, until it says false. Returns whether it never did.
    /// </summary>
    private bool Visit(Func<int, int, int, bool> visitor)
    {
        for (var last = 0; last < _market.Slots; last++)
        {
            var first = Math.Max(0, last - window);
            if (!ResultsAbove(first).All(results => Extend(first, first, last, () => visitor(first, last, results))))
                return false;
        }

        return true;
    }

    private bool Extend(int first, int next, int last, Func<bool> visit)
    {
        if (next > last)
            return visit();
        var near = Math.Max(first, next + 1 - (rules.AdQuota?.Spacing ?? 1));
        var isOpen = SlotMask.Has(rules.OpenSlots, next) && !_slate.AsSpan(near..next).ContainsAnyExcept(Market.Empty);
        foreach (var ad in isOpen ? ads : [])
        {
            _slate[next] = ad;
            var fits = SlotMask.Has(rules.SlotsOf(ad), next) && !_slate.AsSpan(first..next).Contains(ad);
            if (fits && !Extend(first, next + 1, last, visit))
                return false;
        }

        _slate[next] = Market.Empty;
        return Extend(first, next + 1, last, visit);
    }

    /// <summary>The numbers of organic results that can stand above a slot.</summary>
    private IEnumerable<int> ResultsAbove(int slot)
    {
        var openAbove = (int)UInt128.PopCount(rules.OpenSlots & ((UInt128.One << slot) - 1));
        var least = Math.Min(slot - Math.Min(openAbove, rules.MostAds), _market.Results);
        return Enumerable.Range(least, Math.Min(slot, _market.Results) - least + 1);
    }

    private Variable VariableOf(int first, int last, int results)
    {
        var shown = results;
        for (var slot = first; slot <= last; slot++)
        {
            var isResult = _slate[slot] == Market.Empty && shown < _market.Results;
            _page[slot] = isResult ? _market.Count + shown : _slate[slot];
            shown += isResult ? 1 : 0;
        }

        // A position model has a window of 1 link, which is always 1, though its runs have none.
        var attention = window == 0 ? 1 : _market.Links.Attention(_page, last);
        var resultValue = _page[last] >= _market.Count ? _market.ResultValues[shown - 1] : 0;
        return new Variable(
            last,
            _slate[first..(last + 1)],
            _market.Prominence[last] * attention,
            _market.Results > 0 ? results : null,
            resultValue
        );
    }
}
