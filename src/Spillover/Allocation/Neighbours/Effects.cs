using System.Runtime.CompilerServices;
using Spillover.Allocation.Exact.Model;
using Spillover.Clicks;
using Spillover.Compilation;
using Spillover.Runtime;

namespace Spillover.Allocation.Neighbours;

/// <summary>
/// Any click model, over a page of kinds. Items of one kind have the same factors. A slot that is not yet known has the
/// kind <see cref="AnyAd"/> or <see cref="Any"/>, whose factors are the highest that it could have. No attention falls
/// as a factor rises, so that of such a page is a bound.
/// </summary>
internal sealed class Effects
{
    private const int None = -1;

    // Without a table, one pair that helps would raise the bound of every slot, so a larger table is worth its time.
    private const int MoreIfSomeHelp = 4;

    private readonly Links _links;
    private readonly NeighbourLinks? _grid;
    private readonly int _slots;
    private readonly bool _resets;
    private readonly int[] _kindOfCandidate;
    private readonly int[] _kindOfResult;

    // Two items of each kind, if it has two.
    private readonly (int First, int Second)[] _items;
    private readonly int _kinds;

    // By the kind that has the effect, and the one that is affected. Empty where it would be too large.
    private readonly double[] _factors = [];

    public Effects(Problem problem)
    {
        var market = problem.Market;
        var candidates = problem.Candidates;
        _links = market.Links;
        _grid = _links as NeighbourLinks;
        _slots = market.Slots;
        _resets = _links.EmptySlot == EmptySlot.Resets;
        _items = market.Scratch.Filled(candidates.Count + market.Results + 1, (Market.Empty, None));
        _kindOfCandidate = market.Scratch.Dirty<int>(candidates.Count + 1);
        _kindOfResult = market.Scratch.Dirty<int>(market.Results);
        AdKinds = NumberKinds(market, candidates.Count, j => candidates.Ad[j], _kindOfCandidate, first: 0);
        Empty = NumberKinds(market, market.Results, result => market.Count + result, _kindOfResult, first: AdKinds);
        _kindOfCandidate[candidates.EmptySlot] = Empty;
        _kinds = Any + 1;
        var mostTabled = problem.Effort.MostTabledKinds * (_grid?.MostFactor > 1 ? MoreIfSomeHelp : 1);
        if (_kinds <= mostTabled && _links.Views == 1)
            _factors = Tabulate(market.Scratch);

        Carries = _links.AttentionOnlyFalls;
        Back = _links.Type switch
        {
            ClickModelType.Position or ClickModelType.Neighbours => 0,
            _ when Carries => _links.FromAboveOnly ? 0 : 1,
            _ => _links.Window,
        };
        for (var slot = 0; _grid is not null && slot < _slots; slot++)
        {
            foreach (var neighbour in _grid.Around(slot))
            {
                Back = Math.Max(Back, slot - neighbour.Slot);
                Ahead = Math.Max(Ahead, neighbour.Slot - slot);
            }
        }
    }

    /// <summary>The kinds of ads come first.</summary>
    public int AdKinds { get; }

    /// <summary>The kind of an empty slot, which follows those of the results.</summary>
    public int Empty { get; }

    public int AnyAd => Empty + 1;

    /// <summary>An ad, a result or an empty slot.</summary>
    public int Any => Empty + 2;

    /// <summary>A slot's <see cref="Attention"/> depends on no slot that is further before it.</summary>
    public int Back { get; }

    /// <summary>Nor on one that is further after it.</summary>
    public int Ahead { get; }

    /// <summary>Whether every link counts for all slots below, so that each hands on a <see cref="Carry"/>.</summary>
    public bool Carries { get; }

    public int OfCandidate(int candidate) => _kindOfCandidate[candidate];

    public int OfResult(int result) => _kindOfResult[result];

    public bool IsAd(int kind) => kind < AdKinds || kind == AnyAd;

    /// <summary>That of a slot that is not empty, but for what the slots above have handed on.</summary>
    public double Attention(ReadOnlySpan<int> kinds, int slot)
    {
        var attention = 1.0;
        if (_grid is not null)
        {
            foreach (var neighbour in _grid.Around(slot))
                attention *= neighbour.Effect(Factor(0, kinds[neighbour.Slot], kinds[slot]));
            return attention;
        }

        for (var upper = slot - 1; upper >= Math.Max(0, slot - Back) && !(_resets && kinds[upper] == Empty); upper--)
            attention *= Factor(upper, kinds[upper], kinds[upper + 1]);
        return attention;
    }

    /// <summary>What a slot multiplies the attention of all slots below it by.</summary>
    public double Carry(ReadOnlySpan<int> kinds, int slot)
    {
        if (!Carries || slot == _slots - 1)
            return 1;
        return _links.FromAboveOnly ? Factor(slot, kinds[slot], Any) : Attention(kinds, slot);
    }

    /// <summary>Writes the kinds that decide a slot's attention, and returns their number.</summary>
    public int WriteSurroundings(ReadOnlySpan<int> kinds, int slot, Span<int> surroundings)
    {
        var count = 0;
        foreach (var neighbour in _grid is null ? [] : _grid.Around(slot))
            surroundings[count++] = kinds[neighbour.Slot];
        var own = kinds[(_grid is null ? Math.Max(0, slot - Back) : slot)..(slot + 1)];
        own.CopyTo(surroundings[count..]);
        return count + own.Length;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Factor(int slot, int from, int to) =>
        _factors.Length > 0 ? _factors[from * _kinds + to] : LookUp(slot, from, to);

    private double LookUp(int slot, int from, int to)
    {
        if (from > Empty || (to > Empty && !_links.FromAboveOnly))
            return _grid?.MostFactor ?? 1;
        var (first, second) = _items[from];
        if (from == Empty || _links.FromAboveOnly)
            return _links.Link(slot, first, first);
        if (from != to)
            return _links.Link(slot, first, _items[to].First);

        // No page has one item twice.
        return second == None ? 0 : _links.Link(slot, first, second);
    }

    /// <summary>Numbers the kinds of some items on from a first one, and returns the number after the last.</summary>
    private int NumberKinds(Market market, int count, Func<int, int> itemAt, int[] kindAt, int first)
    {
        var numbers = new PairMap<int>(count, market.Scratch);
        var end = first;
        for (var place = 0; place < count; place++)
        {
            var item = itemAt(place);
            var kind = numbers.GetOrAdd(_links.Kind(item), 0, end, out var isNew);
            kindAt[place] = kind;
            _items[kind] = isNew ? (item, None) : (_items[kind].First, item);
            end += isNew ? 1 : 0;
        }

        return end;
    }

    private double[] Tabulate(Scratch scratch)
    {
        var factors = scratch.Zeroed<double>(_kinds * _kinds);
        for (var from = 0; from <= Empty; from++)
        {
            for (var to = 0; to <= Empty; to++)
            {
                var factor = LookUp(0, from, to);
                foreach (var row in (ReadOnlySpan<int>)[from, from < AdKinds ? AnyAd : Any, Any])
                {
                    foreach (var column in (ReadOnlySpan<int>)[to, to < AdKinds ? AnyAd : Any, Any])
                        factors[row * _kinds + column] = double.MaxNative(factors[row * _kinds + column], factor);
                }
            }
        }

        return factors;
    }
}
