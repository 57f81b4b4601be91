using Spillover.Compilation;

namespace Spillover.Allocation.Exact.Model;

/// <summary>
/// The links between the organic results and the classes of ads, laid out as <see cref="ClassLinks"/> are. Results
/// count from 0 here. For a merged class, a link is the largest of its ads'.
/// </summary>
internal sealed class ResultLinks
{
    private readonly Market _market;
    private readonly Candidates _candidates;
    private readonly ClassLinks _classLinks;

    // By result and class: the link from the result down to the class, and that from the class down to the result.
    private readonly double[] _rows = [];
    private readonly double[] _columns = [];

    // By result: the link to the next.
    private readonly double[] _toNext = [];

    public ResultLinks(Market market, Candidates candidates, ClassLinks classLinks)
    {
        _market = market;
        _candidates = candidates;
        _classLinks = classLinks;
        Count = market.Results;
        if (!classLinks.SharedColumn)
        {
            _rows = market.Scratch.Zeroed<double>(Count * candidates.Stride);
            _columns = market.Scratch.Zeroed<double>(Count * candidates.Stride);
            for (var c = 0; c < candidates.AdClasses; c++)
                FillClass(c);
            _toNext = market.Scratch.Dirty<double>(Count);
            for (var result = 0; result < Count; result++)
                _toNext[result] = market.Links.Link(0, Item(result), Item(result + 1));
            return;
        }

        var largest = 0.0;
        for (var result = 0; result < Count; result++)
        {
            for (var slot = 0; slot < market.Links.Views; slot++)
                largest = Math.Max(largest, Outgoing(slot, result));
        }

        for (var c = 0; c < candidates.AdClasses; c++)
            classLinks.AllowFor(c, largest);
    }

    public int Count { get; }

    public double Value(int result) => _market.ResultValues[result];

    /// <summary>As <see cref="ClassLinks.Row"/>. The entry for a slot without an ad is not used.</summary>
    public AtMostByClass Row(int result) =>
        new(
            _classLinks.SharedColumn
                ? _classLinks.TopRow
                : _rows.AsSpan(result * _candidates.Stride, _candidates.Stride)
        );

    /// <summary>
    /// As <see cref="ClassLinks.Outgoing"/>, but exact. Nothing is below the last slot, so any number will do for it.
    /// </summary>
    public double Outgoing(int slot, int result) =>
        _classLinks.SharedColumn
            ? _market.Links.Between(Math.Min(slot, _market.Links.Views - 1), Item(result), Item(result))
            : 1;

    /// <summary>The link from a class down to a result, where that depends on both.</summary>
    public AtMost Into(int c, int result) => new(_columns[result * _candidates.Stride + c]);

    /// <summary>
    /// The link from a result to the next, or to an empty slot after the last, where that depends on both.
    /// </summary>
    public double ToNext(int result) => _toNext[result];

    /// <summary>The true link between two candidates, of which one at least is a result.</summary>
    /// <param name="slot">The upper slot.</param>
    /// <param name="above">Its candidate.</param>
    /// <param name="below">The next slot's.</param>
    /// <param name="shown">The results down to the upper slot.</param>
    public double Between(int slot, int above, int below, int shown)
    {
        var skip = _candidates.EmptySlot;
        var c = _candidates.Class[above == skip ? below : above];
        if (_classLinks.SharedColumn || _candidates.IsMerged(c))
        {
            var upper = above == skip ? Item(shown - 1) : _candidates.Ad[above];
            return _market.Links.Link(slot, upper, below == skip ? Item(shown) : _candidates.Ad[below]);
        }

        return above != skip ? Into(c, shown).Bound
            : below != skip ? Row(shown - 1)[c].Bound
            : ToNext(shown - 1);
    }

    private int Item(int result) => result < Count ? _market.Count + result : Market.Empty;

    private void FillClass(int c)
    {
        var members = _candidates.Members(c);
        foreach (var j in _candidates.IsMerged(c) ? members : members[..1])
        {
            for (var result = 0; result < Count; result++)
            {
                var at = result * _candidates.Stride + c;
                _rows[at] = Math.Max(_rows[at], _market.Links.Between(0, Item(result), _candidates.Ad[j]));
                _columns[at] = Math.Max(_columns[at], _market.Links.Between(0, _candidates.Ad[j], Item(result)));
                _classLinks.AllowFor(c, _rows[at]);
            }
        }
    }
}
