// The best slate in which no colour repeats, slot by slot from the top.
//
// A state is the colours used and the last ads. Within a window, those ads decide all that follows, so a state keeps
// its one best prefix. With a full window a prefix also leaves its attention, so a state remembers one ad and keeps the
// Pareto front of welfare and attention. With rounded links, a front has at most one prefix for each cost. A prefix is
// not extended if even the best ad of each unused colour, with no further loss of attention, could not beat the best
// slate of the colourings so far. That changes no result.

using System.Runtime.InteropServices;
using Spillover.Compilation;
using Spillover.Runtime;

namespace Spillover.Allocation.Paper;

internal sealed class ColorfulProgram
{
    // Fronts have no polynomial bound. Past this many prefixes the program gives up, as it would when out of time.
    private const int MostPrefixes = 1 << 23;

    private readonly Market _market;
    private readonly Shape _shape;
    private readonly Deadline _deadline;
    private readonly bool _fronts;

    // Items are the ads in the order of the lots, and then the empty slot. Those that may be shown are listed.
    private readonly int[] _ads,
        _usable;
    private readonly int _items,
        _gap,
        _tuples;
    private readonly double[] _links,
        _costs = [],
        _values;
    private readonly uint[] _colors;
    private readonly (double Value, uint Color)[] _tops;
    private readonly double[] _mostProminenceFrom;
    private readonly int[] _firstOfState;
    private readonly List<Label> _labels = [];

    public ColorfulProgram(Market market, Shape shape, int colors, Deadline deadline)
    {
        _market = market;
        _shape = shape;
        _deadline = deadline;
        _fronts = shape.HasFronts(market);
        _ads = [.. market.ByLot(), Market.Empty];
        _items = _ads.Length;
        _gap = _ads.Length - 1;
        _usable =
        [
            .. Enumerable.Range(0, _items).Where(item => item == _gap ? shape.Gaps : market.IsEligible(_ads[item])),
        ];
        _tuples = (int)Math.Round(Math.Pow(_items, shape.Remembered(market)));
        _firstOfState = market.Scratch.Zeroed<int>(_tuples << colors);
        _values = new double[_items];
        _colors = new uint[_items];
        _tops = new (double, uint)[colors];
        _mostProminenceFrom =
        [
            .. Enumerable.Range(0, shape.Slots).Select(slot => market.Auction.Slots[slot..shape.Slots].Max()),
        ];

        var cells = shape.Slots > 1 ? market.Links.Views * _items * _items : 0;
        _links = market.Scratch.Dirty<double>(cells);
        _costs = shape.Rounding is null ? [] : market.Scratch.Dirty<double>(cells);
        for (var cell = 0; cell < cells && !deadline.Spend(20); cell++)
        {
            var above = cell / _items % _items;
            var below = cell % _items;
            _links[cell] =
                above == below && above != _gap
                    ? 0
                    : market.Links.Link(cell / _items / _items, _ads[above], _ads[below]);
            if (shape.Rounding is not { Step: var step })
                continue;
            _costs[cell] = Math.Floor(-Math.Log2(_links[cell]) / step);
            _links[cell] = double.Exp2(-step * _costs[cell]);
        }
    }

    /// <summary>
    /// Overwrites the slate if the colouring has one that is worth more than <paramref name="best"/>.
    /// </summary>
    public void Improve(byte[] coloring, ReadOnlySpan<double> values, ref double best, Span<int> slate)
    {
        for (var item = 0; item < _gap; item++)
        {
            _values[item] = values[_ads[item]];
            _colors[item] = 1u << coloring[item];
        }

        for (var color = 0; color < _tops.Length; color++)
            _tops[color] = (0, 1u << color);
        foreach (var item in _usable.AsSpan().TrimEnd(_gap))
            _tops[coloring[item]].Value = Math.Max(_tops[coloring[item]].Value, _values[item]);
        Array.Sort(_tops, static (a, b) => b.Value.CompareTo(a.Value));

        _labels.Clear();
        _labels.Add(
            new Label
            {
                Item = _gap,
                Link = 1,
                Carry = 1,
            }
        );
        var found = (Welfare: best, Parent: -1, Item: 0, Slot: 0);
        for (int slot = 0, start = 0; slot < _shape.Slots; slot++)
        {
            var end = _labels.Count;
            for (; start < end && !_deadline.Spend(6L * _usable.Length); start++)
            {
                if (!_labels[start].Dominated && Promise(_labels[start], slot) > found.Welfare)
                    Extend(start, slot, ref found);
                if (_labels.Count > MostPrefixes)
                    _deadline.Strike();
            }

            foreach (ref var label in CollectionsMarshal.AsSpan(_labels)[end..])
                _firstOfState[label.Colors * _tuples + label.Tuple] = 0;
        }

        if (found.Parent < 0)
            return;
        best = found.Welfare;
        slate.Fill(Market.Empty);
        slate[found.Slot] = _ads[found.Item];
        for (int slot = found.Slot - 1, at = found.Parent; slot >= 0; slot--, at = _labels[at].Parent)
            slate[slot] = _ads[_labels[at].Item];
    }

    private double Promise(in Label label, int slot)
    {
        var rest = 0.0;
        foreach (var (value, color) in _tops)
        {
            if ((label.Colors & color) != 0 || slot >= _shape.Slots)
                continue;
            rest += _mostProminenceFrom[slot] * value;
            slot++;
        }

        return label.Welfare + rest * (_market.Links.EmptySlot == EmptySlot.Resets ? 1 : label.Carry);
    }

    private void Extend(int parent, int slot, ref (double Welfare, int Parent, int Item, int Slot) found)
    {
        var from = _labels[parent];
        var carry = _fronts ? from.Carry : CarryInWindow(parent, slot);
        var row = (Math.Min(slot - 1, _market.Links.Views - 1) * _items + from.Item) * _items;
        var prominence = _market.Prominence[slot];
        var shifted = (int)((long)from.Tuple * _items % _tuples);
        var resets = _market.Links.EmptySlot == EmptySlot.Resets;
        var capacity = _shape.Rounding?.Capacity ?? 0;
        foreach (var item in _usable)
        {
            if ((from.Colors & _colors[item]) != 0)
                continue;
            var link = slot == 0 ? 1 : _links[row + item];
            var cost = slot == 0 || _costs.Length == 0 ? 0 : from.Cost + _costs[row + item];
            if (cost > capacity)
                continue;
            var welfare = from.Welfare + prominence * carry * link * _values[item];
            if (welfare > found.Welfare)
                found = (welfare, parent, item, slot);
            if (slot == _shape.Slots - 1)
                continue;
            Keep(
                new Label
                {
                    Parent = parent,
                    Item = item,
                    Colors = from.Colors | _colors[item],
                    Tuple = shifted + item,
                    Welfare = welfare,
                    Link = link,
                    Carry = !_fronts || (resets && item == _gap) ? 1 : carry * link,
                    Cost = cost,
                }
            );
        }
    }

    private double CarryInWindow(int at, int slot)
    {
        var carry = 1.0;
        for (var back = 1; back < Math.Min(_market.Links.Window, slot); back++, at = _labels[at].Parent)
        {
            if (_labels[at].Item == _gap && _market.Links.EmptySlot == EmptySlot.Resets)
                break;
            carry *= _labels[at].Link;
        }

        return carry;
    }

    private void Keep(in Label label)
    {
        var labels = CollectionsMarshal.AsSpan(_labels);
        ref var first = ref _firstOfState[label.Colors * _tuples + label.Tuple];
        if (!_fronts && first != 0)
        {
            if (label.Welfare > labels[first].Welfare)
                labels[first] = label;
            return;
        }

        for (ref var at = ref first; at != 0;)
        {
            ref var other = ref labels[at];
            var lead = _costs.Length == 0 ? label.Carry - other.Carry : other.Cost - label.Cost;
            if (other.Welfare >= label.Welfare && lead <= 0)
                return;
            other.Dominated = label.Welfare >= other.Welfare && lead >= 0;
            if (other.Dominated)
                at = other.Next;
            else
                at = ref other.Next;
        }

        _labels.Add(label with { Next = first });
        first = _labels.Count - 1;
    }

    /// <summary>A prefix: its last item, the link into it, and the attention and cost of the links so far.</summary>
    private struct Label
    {
        public double Welfare,
            Link,
            Carry,
            Cost;
        public int Parent,
            Next,
            Item,
            Tuple;
        public uint Colors;
        public bool Dominated;
    }
}
