using System.Diagnostics;
using System.Runtime.CompilerServices;
using Spillover.Clicks;
using Spillover.Compilation;
using Spillover.Constraints;

namespace Spillover.Allocation.Exact.Model;

/// <summary>
/// The links between classes, laid out for the kernels. The link from class a in a slot to class b is at most
/// <see cref="Outgoing"/>(slot, a) × <see cref="Row"/>(a)[b], which is also
/// <see cref="ColumnBounds"/>[<see cref="Column"/>(slot, b) + a]. For a merged class that is the largest of its ads'
/// links. Only <see cref="Between"/> is always exact.
/// </summary>
internal sealed class ClassLinks
{
    /// <summary>
    /// In place of a link that no slate has. It is so negative that the relaxation never takes it either.
    /// </summary>
    public const double Forbidden = -1e9;

    private readonly Market _market;
    private readonly Candidates _candidates;
    private readonly int _stride;
    private readonly double[] _rows;
    private readonly double[] _largestInto;

    // The columns start on a cache line, or each vector load would touch two. If the collector moves them, that only
    // costs time.
    private readonly double[] _columns;
    private readonly int _columnsAt;

    public ClassLinks(ConstraintSet constraints, Candidates candidates)
    {
        var market = constraints.Market;
        _market = market;
        _candidates = candidates;
        _stride = candidates.Stride;
        SharedColumn = market.Links.FromAboveOnly;
        var rows = SharedColumn ? 0 : candidates.Classes;
        _rows = market.Scratch.Zeroed<double>((rows + 1) * _stride);
        _rows.AsSpan(0, candidates.Classes).Fill(1);
        _columns = market.Scratch.Zeroed<double>((SharedColumn ? market.Links.Views : Math.Max(rows, 1)) * _stride + 8);
        _columnsAt = (int)(-Unsafe.ByteOffset(ref Unsafe.NullRef<double>(), ref _columns[0]) & 63) / sizeof(double);
        _largestInto = market.Scratch.Zeroed<double>(_stride);
        if (SharedColumn)
            FillContinuations();
        else
            FillPairs(constraints);
        if (Smallest > Largest)
            Smallest = Largest;
    }

    /// <summary>
    /// Whether all classes have the same column, as they do where a link depends on the ad above alone.
    /// </summary>
    public bool SharedColumn { get; }

    public Span<double> ColumnBounds => _columns.AsSpan(_columnsAt);

    /// <summary>No link of a slate is smaller.</summary>
    public double Smallest { get; private set; } = 1;

    public double Largest { get; private set; }

    /// <summary>The row of the top of the page, from which every link is 1.</summary>
    public ReadOnlySpan<double> TopRow => _rows.AsSpan(0, _stride);

    public AtMostByClass Row(int above) => new(SharedColumn ? TopRow : _rows.AsSpan((above + 1) * _stride, _stride));

    public AtMost Outgoing(int slot, int above) =>
        new(SharedColumn ? _columns[_columnsAt + Column(slot, 0) + above] : 1);

    /// <summary>Any link into a class.</summary>
    public AtMost Into(int c) => new(_largestInto[c]);

    /// <summary>Where the column is shared: each class's link out of a slot.</summary>
    public ReadOnlySpan<double> ContinuationBounds(int slot) => ColumnBounds.Slice(Column(slot, 0), _stride);

    public int Column(int slot, int below) =>
        (SharedColumn ? Math.Min(slot, _market.Links.Views - 1) : below) * _stride;

    /// <summary>The true link between two candidates.</summary>
    public double Between(int slot, int above, int below)
    {
        var a = _candidates.Class[above];
        var b = _candidates.Class[below];
        if (_candidates.IsMerged(a) || _candidates.IsMerged(b))
            return OfAds();
        var link = _columns[_columnsAt + Column(slot, b) + a];
        var isUsed = link >= 0 && above != below && Math.Max(a, b) < _candidates.Classes;
        Debug.Assert(!isUsed || link == OfAds(), "the ads of an exact class have the same links");
        return link;

        double OfAds() => _market.Links.Link(slot, _candidates.Ad[above], _candidates.Ad[below]);
    }

    /// <summary>Makes <see cref="Into"/> hold for a link from an organic result too.</summary>
    public void AllowFor(int c, double link) => _largestInto[c] = Math.Max(_largestInto[c], link);

    /// <summary>Where the column is not shared: some of the links, evenly spread over the table.</summary>
    public int Sample(Span<double> links)
    {
        var all = (long)_candidates.Classes * _candidates.Classes;
        var taken = (int)Math.Min(all, links.Length);
        var count = 0;
        for (var i = 0; i < taken; i++)
        {
            var (column, above) = Math.DivRem(i * all / taken, _candidates.Classes);
            var link = ColumnBounds[(int)(column * _stride + above)];
            if (link >= 0)
                links[count++] = link;
        }

        return count;
    }

    private void FillContinuations()
    {
        var links = (ContinuationLinks)_market.Links;
        var smallest = Smallest;
        var largest = Largest;
        var columns = ColumnBounds;
        for (var c = 0; c < _candidates.Classes; c++)
        {
            foreach (var j in _candidates.IsMerged(c) ? _candidates.Members(c) : _candidates.Members(c)[..1])
            {
                var own =
                    j == _candidates.EmptySlot
                        ? default
                        : links.Continuations.Slice(_candidates.Ad[j] * links.Views, links.Views);
                for (var slot = 0; slot < links.Views; slot++)
                {
                    var link = own.IsEmpty ? links.EmptyLink : own[slot];
                    columns[slot * _stride + c] = double.MaxNative(columns[slot * _stride + c], link);
                    smallest = double.MinNative(smallest, link);
                    largest = double.MaxNative(largest, link);
                }
            }
        }

        Smallest = smallest;
        Largest = largest;
        _largestInto.AsSpan(0, _stride).Fill(Largest);
    }

    private void FillPairs(ConstraintSet constraints)
    {
        var classes = _candidates.Classes;
        var exact = _candidates.ExactClasses;
        var first = _market.Scratch.Dirty<int>(classes);
        for (var c = 0; c < classes; c++)
            first[c] = _candidates.AnyAd(c);
        for (var a = 0; a < classes; a++)
        {
            var row = _rows.AsSpan((a + 1) * _stride, classes);
            if (a < exact && _market.Links is MatrixLinks matrix)
            {
                var factors = matrix.Row(first[a]);
                for (var b = 0; b < exact; b++)
                    row[b] = factors[first[b]];
                row[exact..].Fill(matrix.EmptyLink);
            }
            else
            {
                for (var b = 0; b < classes; b++)
                    row[b] = _market.Links.Link(0, first[a], first[b]);
            }

            if (a >= exact)
                continue;
            row[a] = _candidates.Members(a) is [_, var second, ..]
                ? _market.Links.Between(0, first[a], _candidates.Ad[second])
                : Forbidden;
            for (var b = 0; constraints.DependsOnSlot && b < exact; b++)
            {
                if (constraints.KeepsApart(first[a], first[b]))
                    row[b] = Forbidden;
            }
        }

        if (_candidates.HasMergedClasses && _market.Links is GroupLinks groups)
            BoundMergedClasses(groups);
        Transpose();
    }

    private void BoundMergedClasses(GroupLinks links)
    {
        const int Mixed = int.MinValue;
        var classOfAd = _market.Scratch.Filled(_market.Items.Length, -1);
        var family = _market.Scratch.Dirty<int>(_candidates.AdClasses);
        for (var c = 0; c < _candidates.AdClasses; c++)
        {
            family[c] = links.Family(_candidates.AnyAd(c));
            foreach (var j in _candidates.Members(c))
            {
                classOfAd[_candidates.Ad[j]] = c;
                if (links.Family(_candidates.Ad[j]) != family[c])
                    family[c] = Mixed;
            }
        }

        for (var a = 0; a < _candidates.AdClasses; a++)
        {
            for (var b = _candidates.IsMerged(a) ? 0 : _candidates.ExactClasses; b < _candidates.AdClasses; b++)
                _rows[(a + 1) * _stride + b] =
                    family[a] == Mixed || family[b] == Mixed
                        ? links.Largest
                        : links.BetweenFamilies(family[a], family[b]);
        }

        foreach (var (above, below, factor) in links.Pairs)
        {
            var a = classOfAd[above];
            var b = classOfAd[below];
            if (a >= 0 && b >= 0 && (_candidates.IsMerged(a) || _candidates.IsMerged(b)))
                _rows[(a + 1) * _stride + b] = Math.Max(_rows[(a + 1) * _stride + b], factor);
        }

        Smallest = links.Smallest;
    }

    private void Transpose()
    {
        var classes = _candidates.Classes;
        var stride = _stride;
        var largestInto = _largestInto;
        var columns = ColumnBounds;
        var smallest = Smallest;
        for (var a = 0; a < classes; a++)
        {
            var row = Row(a).Bounds[..classes];
            for (var b = 0; b < row.Length; b++)
            {
                columns[b * stride + a] = row[b];
                largestInto[b] = double.MaxNative(largestInto[b], row[b]);
                smallest = double.MinNative(smallest, Math.Abs(row[b]));
            }
        }

        Smallest = smallest;
        foreach (var link in largestInto.AsSpan(0, classes))
            Largest = Math.Max(Largest, link);
    }
}
