// Colourings of n items with k colours such that any k items have k different colours in at least one.
//
// For few items they are built greedily. Each colouring is chosen an item at a time so that the expected number of
// newly covered k-sets never falls (the method of conditional expectations), so it covers at least k!/k^k of those
// left. Many items are first mapped to q symbols: an item is a polynomial of d coefficients modulo the prime q, and its
// symbol is its value at a point. Two items agree at no more than d − 1 points, so among (d − 1)·k(k − 1)/2 + 1 points
// one gives any k items different symbols, which the family for q items then colours.

using System.Numerics;
using System.Runtime.InteropServices;
using Spillover.Runtime;

namespace Spillover.Allocation.Paper;

internal sealed class PerfectHashFamily
{
    private const int MostSetsDirectly = 20_000;

    private readonly int _items,
        _colors,
        _symbols,
        _points = 1;
    private IEnumerable<byte[]>? _built;

    public PerfectHashFamily(int items, int colors)
    {
        _items = items;
        _colors = colors;
        _symbols = items;
        for (
            var prime = Math.Max(2, colors);
            (items > 64 || Choose(items, colors) > MostSetsDirectly) && prime < _symbols;
            prime++
        )
        {
            var digits = 1;
            for (long reach = prime; reach < items; reach *= prime)
                digits++;
            var points = (digits - 1) * colors * (colors - 1) / 2 + 1;
            if (points <= prime && Enumerable.Range(2, prime - 2).All(divisor => prime % divisor != 0))
            {
                _symbols = prime;
                _points = points;
            }
        }
    }

    /// <summary>About how many colourings there are, before they are built.</summary>
    public double ExpectedCount => _points * Math.Min(Sets, 1 + 0.6 * Math.Log(Sets) / ChanceOfColorful(_colors, 0));

    /// <summary>The k-sets that the greedy construction holds in memory.</summary>
    public double Sets => _symbols > 64 ? double.MaxValue : Choose(_symbols, _colors);

    /// <summary>About the nanoseconds that it takes.</summary>
    public double Work => Sets * _symbols * Math.Min(Sets, 1 / ChanceOfColorful(_colors, 0));

    public static double Choose(int n, int k) => k == 0 ? 1 : Choose(n - 1, k - 1) * n / k;

    /// <summary>
    /// The colourings, made as they are asked for. They end early if the deadline strikes. The array is reused.
    /// </summary>
    public IEnumerable<byte[]> Colorings(Deadline deadline)
    {
        var coloring = new byte[_items];
        foreach (var colorOf in _built ?? Greedy(deadline))
        {
            for (var point = 0; point < _points; point++)
            {
                for (var item = 0; item < _items; item++)
                {
                    var symbol = 0;
                    for (int rest = item, power = 1; rest > 0; rest /= _symbols, power = power * point % _symbols)
                        symbol = (symbol + rest % _symbols * power) % _symbols;
                    coloring[item] = colorOf[symbol];
                }

                yield return coloring;
            }
        }
    }

    /// <summary>
    /// The chance that the rest of k items, coloured at random, complete the different colours of those given.
    /// </summary>
    private static double ChanceOfColorful(int colors, int given) =>
        given >= colors ? 1 : ChanceOfColorful(colors, given + 1) * (colors - given) / colors;

    private IEnumerable<byte[]> Greedy(Deadline deadline)
    {
        var built = new List<byte[]>();
        var uncovered = new List<(ulong Members, uint Colors)>();
        AddSets(0, _symbols, _colors);
        double[] chance = [.. Enumerable.Range(1, _colors + 1).Select(given => ChanceOfColorful(_colors, given))];
        var lost = new double[_colors];
        while (uncovered.Count > 0)
        {
            var coloring = new byte[_symbols];
            for (var symbol = 0; symbol < _symbols; symbol++)
            {
                if (deadline.Spend(3L * uncovered.Count))
                    yield break;
                coloring[symbol] = ColorOf(symbol, CollectionsMarshal.AsSpan(uncovered));
            }

            uncovered.RemoveAll(set => BitOperations.PopCount(set.Colors) == _colors);
            for (var i = 0; i < uncovered.Count; i++)
                uncovered[i] = (uncovered[i].Members, 0);
            built.Add(coloring);
            yield return coloring;
        }

        _built = built;

        void AddSets(ulong members, int below, int missing)
        {
            if (missing == 0)
                uncovered.Add((members, 0));
            for (var symbol = missing - 1; missing > 0 && symbol < below && !deadline.Spend(5); symbol++)
                AddSets(members | (1UL << symbol), symbol, missing - 1);
        }

        // The colour that ruins the least chance among the sets whose colours are all different so far.
        byte ColorOf(int symbol, Span<(ulong Members, uint Colors)> sets)
        {
            Array.Clear(lost);
            var bit = 1UL << symbol;
            foreach (var (members, colors) in sets)
            {
                if (
                    (members & bit) == 0
                    || BitOperations.PopCount(colors) != BitOperations.PopCount(members & (bit - 1))
                )
                    continue;
                for (var rest = colors; rest != 0; rest &= rest - 1)
                    lost[BitOperations.TrailingZeroCount(rest)] += chance[BitOperations.PopCount(colors)];
            }

            var color = Array.IndexOf(lost, lost.Min());
            foreach (ref var set in sets)
                set.Colors |= (set.Members & bit) == 0 ? 0 : 1u << color;
            return (byte)color;
        }
    }
}
