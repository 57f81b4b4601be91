// What a row's clicks owe to who else is on its page, above it or below. Pages differ in ways that a log lacks, such as
// the visitor's intent, and the ads on a page give those away. Without terms for that, links would take the credit. So
// these terms are fitted beside the links, and never served. They add to the log of a row's rate:
//     for each other row     its weight × a value of its ad, which falls back on its group's and on that of all
//     for the rivals         a value × ln(the rows of its group)
//     for their slots        a value × ln(their mean weight over its own)
// No term knows which of two rows is the upper one, or whether they are neighbours. Their mean over all rows is
// taken off, or they would trade against the level of all qualities, which only slows a fit and eases its shrinkage.

using System.Runtime.CompilerServices;

namespace Spillover.Learning.Fitting;

/// <summary>How much each of a page's other rows counts.</summary>
internal enum PresenceWeight
{
    /// <summary>The fit has no such terms.</summary>
    None,

    /// <summary>All count alike, as clues to what the page is about do.</summary>
    Even,

    /// <summary>By the clicks of its slot, as rows that compete for one visitor do.</summary>
    BySlot,
}

internal sealed class Presence
{
    private const double LeastWeight = 0.01;

    private readonly Pages _pages;
    private readonly ByAd _byAd;
    private readonly int _ofRivals;
    private readonly int _ofRivalsSlots;
    private readonly Lazy<Row[]> _rows;

    // By weight and node: the mean over all views of what its value is multiplied by.
    private readonly Lazy<double[]>[] _means;

    public Presence(Pages pages, Tree tree)
    {
        var ofAds = tree.AddScale(1, Level.Presence);
        var ofResults = tree.AddScale(1, Level.Presence);
        _pages = pages;
        _byAd = new ByAd(pages.Log, tree, ofAds, ofResults, _ => Level.Presence, Level.Presence);
        _ofRivals = tree.AddScale(1, Level.Broad);
        _ofRivalsSlots = tree.AddScale(1, Level.Broad);
        _rows = new Lazy<Row[]>(ListRows);
        _means = [.. Enum.GetValues<PresenceWeight>().Select(weight => new Lazy<double[]>(() => Means(weight)))];
    }

    /// <summary>The power of the number of rows of its group with which a rate grows.</summary>
    public double PowerOfRivals(double[] point) => point[_ofRivals];

    /// <summary>The mean over all views of the sum of the terms.</summary>
    public double Mean(PresenceWeight weight, double[] point) =>
        weight == PresenceWeight.None ? 0 : _means[(int)weight].Value.Zip(point, (mean, value) => mean * value).Sum();

    /// <summary>Multiplies by the terms, less their mean, the rates of the page that starts at a place.</summary>
    public void Multiply(PresenceWeight weight, double[] point, double mean, int at, Span<double> rates)
    {
        var rows = _rows.Value.AsSpan(at, rates.Length);
        var ofRivals = point[_ofRivals];
        var ofRivalsSlots = weight == PresenceWeight.BySlot ? point[_ofRivalsSlots] : 0;
        var ofAll = -mean;
        foreach (var row in rows)
            ofAll += row.Weight(weight) * point[row.Node];

        for (var i = 0; i < rows.Length; i++)
        {
            var row = rows[i];
            var ofOthers = ofAll - row.Weight(weight) * point[row.Node];
            rates[i] *= QuickExp(ofOthers + ofRivals * row.Rivals + ofRivalsSlots * row.RivalsSlots);
        }
    }

    /// <summary>Hands the slopes of that page's rows on to the nodes of their terms.</summary>
    public void AddSlopes(PresenceWeight weight, int at, ReadOnlySpan<Slopes> ofRows, Slopes[] ofNodes)
    {
        var rows = _rows.Value.AsSpan(at, ofRows.Length);
        var ofPage = default(Slopes);
        var ofRivals = default(Slopes);
        var ofRivalsSlots = default(Slopes);
        for (var i = 0; i < rows.Length; i++)
        {
            ofPage += ofRows[i];
            ofRivals += ofRows[i].Through(rows[i].Rivals);
            ofRivalsSlots += ofRows[i].Through(rows[i].RivalsSlots);
        }

        for (var i = 0; i < rows.Length; i++)
            ofNodes[rows[i].Node] += (ofPage - ofRows[i]).Through(rows[i].Weight(weight));

        ofNodes[_ofRivals] += ofRivals;
        if (weight == PresenceWeight.BySlot)
            ofNodes[_ofRivalsSlots] += ofRivalsSlots;
    }

    /// <summary>Hands the slopes of all rows together on to the nodes, through the mean.</summary>
    public void AddSlopesOfMean(PresenceWeight weight, Slopes ofAllRows, Slopes[] ofNodes)
    {
        foreach (var (node, mean) in _means[(int)weight].Value.Index())
            ofNodes[node] -= ofAllRows.Through(mean);
    }

    /// <summary>
    /// The fourth power of a Padé approximant of e^(x/4). It has five digits up to a factor of 3 either way, and three
    /// up to 20. The library's took a fifth of a fit's time.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double QuickExp(double x)
    {
        // It stops growing a little further out.
        const double Furthest = 13;
        x = double.ClampNative(x, -Furthest, Furthest);
        var even = 192 + x * x;
        var fourthRoot = (even + 24 * x) / (even - 24 * x);
        var root = fourthRoot * fourthRoot;
        return root * root;
    }

    private double[] Means(PresenceWeight weight)
    {
        var sums = new Slopes[_ofRivalsSlots + 1];
        var ofRows = new Slopes[_pages.Log.Slots];
        foreach (var (_, length, at) in _pages.Distinct)
        {
            for (var i = 0; i < length; i++)
                ofRows[i] = new Slopes(_pages.Counts[at + i].Views, 0);
            AddSlopes(weight, at, ofRows.AsSpan(0, length), sums);
        }

        var views = Math.Max(_pages.Counts.Sum(row => row.Views), 1);
        return Array.ConvertAll(sums, sum => sum.Slope / views);
    }

    private Row[] ListRows()
    {
        var log = _pages.Log;
        var weights = WeightsOfSlots();
        var rows = new Row[_pages.Rows];

        // By group, on the current page. The first is that of the ads without one, which are nobody's rivals.
        var groups = new (int Rows, double Weight)[log.Groups.Length + 1];
        int PlaceOf(int row) => log.GroupOfAd[log.AdAt(row)] + 1;
        foreach (var (start, length, at) in _pages.Distinct)
        {
            for (var row = start; row < start + length; row++)
            {
                groups[PlaceOf(row)].Rows++;
                groups[PlaceOf(row)].Weight += weights[log.Slot[row]];
            }

            for (var row = start; row < start + length; row++)
            {
                var own = weights[log.Slot[row]];
                var group = PlaceOf(row) == 0 ? (Rows: 1, Weight: own) : groups[PlaceOf(row)];
                rows[at + row - start] = new Row(
                    _byAd.OfAd[log.AdAt(row)],
                    (float)own,
                    Rivals: MathF.Log(group.Rows),
                    RivalsSlots: (float)Math.Log(group.Weight / group.Rows / own)
                );
            }

            for (var row = start; row < start + length; row++)
                groups[PlaceOf(row)] = default;
        }

        return rows;
    }

    /// <summary>Each slot's share of clicked views, over that of the best slot.</summary>
    private double[] WeightsOfSlots()
    {
        // Keeps a slot with few views from passing for the best.
        const double UnclickedViews = 50;
        var slots = new (double Views, double Clicks)[_pages.Log.Slots];
        foreach (var (row, at, _, _) in _pages.EachRow())
        {
            slots[_pages.Log.Slot[row]].Views += _pages.Counts[at].Views;
            slots[_pages.Log.Slot[row]].Clicks += _pages.Counts[at].Clicks;
        }

        double[] shares = [.. slots.Select(slot => (slot.Clicks + 0.5) / (slot.Views + UnclickedViews))];
        var best = shares.Max();
        return Array.ConvertAll(shares, share => Math.Max(share / best, LeastWeight));
    }

    private readonly record struct Row(int Node, float WeightOfSlot, float Rivals, float RivalsSlots)
    {
        public double Weight(PresenceWeight weight) => weight == PresenceWeight.BySlot ? WeightOfSlot : 1;
    }
}
