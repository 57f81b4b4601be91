// What a row's clicks owe to who else is on its page, above it or below. Pages differ in ways that a log lacks, such as
// the visitor's intent, and the ads on a page give those away. Without terms for that, links would take the credit. So
// these terms are fitted beside the links, and never served. They add to the log of a row's rate:
//     for each other row     its weight × a value of its ad, which falls back on its group's and on that of all
//     for the rivals         a value × ln(the rows of its group)
//     for their slots        a value × ln(their mean weight over its own)
// No term knows which of two rows is the upper one, or whether they are neighbours.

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

    public Presence(Pages pages, Tree tree)
    {
        var ofAds = tree.AddScale(1, Level.Presence);
        var ofResults = tree.AddScale(1, Level.Presence);
        _pages = pages;
        _byAd = new ByAd(pages.Log, tree, ofAds, ofResults, _ => Level.Presence, Level.Presence);
        _ofRivals = tree.AddScale(1, Level.Broad);
        _ofRivalsSlots = tree.AddScale(1, Level.Broad);
        _rows = new Lazy<Row[]>(ListRows);
    }

    /// <summary>The power of the number of rows of its group with which a rate grows.</summary>
    public double PowerOfRivals(double[] point) => point[_ofRivals];

    /// <summary>Multiplies by the terms the rates of the page whose first row is at a place.</summary>
    public void Multiply(PresenceWeight weight, double[] point, int at, Span<double> rates)
    {
        var rows = _rows.Value.AsSpan(at, rates.Length);
        var ofRivalsSlots = weight == PresenceWeight.BySlot ? point[_ofRivalsSlots] : 0;
        var ofAll = 0.0;
        foreach (var row in rows)
            ofAll += row.Weight(weight) * point[row.Node];

        for (var i = 0; i < rows.Length; i++)
        {
            var row = rows[i];
            var ofOthers = ofAll - row.Weight(weight) * point[row.Node];
            rates[i] *= Math.Exp(ofOthers + point[_ofRivals] * row.Rivals + ofRivalsSlots * row.RivalsSlots);
        }
    }

    /// <summary>Hands the slopes of that page's rows on to the nodes of their terms.</summary>
    public void AddSlopes(PresenceWeight weight, int at, ReadOnlySpan<Slopes> ofRows, Slopes[] ofNodes)
    {
        var rows = _rows.Value.AsSpan(at, ofRows.Length);
        var ofPage = default(Slopes);
        foreach (var own in ofRows)
            ofPage += own;

        for (var i = 0; i < rows.Length; i++)
        {
            var row = rows[i];
            ofNodes[row.Node] += (ofPage - ofRows[i]).Through(row.Weight(weight));
            ofNodes[_ofRivals] += ofRows[i].Through(row.Rivals);
            if (weight == PresenceWeight.BySlot)
                ofNodes[_ofRivalsSlots] += ofRows[i].Through(row.RivalsSlots);
        }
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
