// Would this log have shown a small externality? Suppose that some rows lose a tenth of their clicks to the row above.
// What the log knows of that is the information in the mark "this row loses", after all that the row's slot and its own
// quality could explain is taken out of the mark. Each value that a model must learn for it then has a signal s, the
// effect squared times its information, and gains s² / (1 + s) / 2 nats on pages that it wasn't fitted to. The variance
// of that gain is twice its mean. So a gain of G nats stands √(G / 2) standard errors above 0.

using Spillover.Learning.Fitting;

namespace Spillover.Learning.Choosing;

internal sealed class Power
{
    public const double SmallEffect = 0.1;

    // The gain varies from log to log. With this much to spare, most pass.
    private const double StandardErrorsToSpare = 0.35;

    // If slots and qualities explain all but this share of the mark, more of the same pages would not help.
    private const double LeastFreeShare = 0.02;
    private const int Sweeps = 20;

    private readonly Pages _pages;
    private readonly ClickLog _log;
    private readonly Parameters _nodes;
    private readonly double _shrinkage;
    private readonly string _next;
    private readonly double[] _weights;
    private readonly double[] _signals;

    public Power(Folds position)
    {
        _nodes = position.Fits[0].Nodes;
        _pages = _nodes.Pages;
        _log = _pages.Log;
        _shrinkage = position.Settings.QualityShrinkage;
        _next = position.Settings.ColumnsOfLog > 1 ? "in the next slot" : "right below it";
        _weights = Weights(position.Fits[0]);
        _signals = OfRivals();
        IsOfRivals = _signals.Length > 0;
        if (!IsOfRivals)
            _signals = OfHalf();
    }

    /// <summary>
    /// Whether the effect is that of an ad on the next of its group, and not that of half of all ads.
    /// </summary>
    public bool IsOfRivals { get; }

    public string Effect =>
        IsOfRivals
            ? $"an ad taking {100 * SmallEffect:F0}% of the clicks of one of its group {_next}"
            : $"half of the ads taking {100 * SmallEffect:F0}% of the clicks of the next below them";

    /// <summary>The nats that a model would gain from the effect on so many such pages.</summary>
    public double Gain(double pages) =>
        _signals.Select(signal => signal * pages / _pages.All.Count).Sum(signal => signal * signal / (1 + signal)) / 2;

    /// <summary>How many such pages would show the effect, to two digits; null if no number would.</summary>
    public long? PagesNeeded()
    {
        var gainNeeded = 2 * Math.Pow(Contest.StandardErrorsToWin + StandardErrorsToSpare, 2);
        for (var pages = 10.0; pages < 1e13; pages *= 1.05)
        {
            if (Gain(pages) < gainNeeded)
                continue;
            var unit = Math.Pow(10, Math.Floor(Math.Log10(pages)) - 1);
            return (long)(Math.Ceiling(pages / unit) * unit);
        }

        return null;
    }

    private static double Signal(double information) => Math.Pow(Math.Log(1 - SmallEffect), 2) * information;

    /// <summary>The information of each row on the log of its rate.</summary>
    private double[] Weights(ClickFit fit)
    {
        var weights = new double[_pages.Rows];
        foreach (var (distinct, (_, length, at)) in _pages.Distinct.Index())
            fit.Rates(distinct, weights.AsSpan(at, length));
        for (var at = 0; at < weights.Length; at++)
            weights[at] = _pages.Counts[at].Views * weights[at] / Math.Max(1 - weights[at], 0.1);
        return weights;
    }

    private double[] OfRivals()
    {
        var marks = new double[_pages.Rows];
        foreach (var (row, at, _, _) in _pages.EachRow().Where(place => !place.IsFirst))
        {
            var group = _log.GroupOfAd[_log.AdAt(row)];
            var followsRival =
                group >= 0 && group == _log.GroupOfAd[_log.AdAt(row - 1)] && _log.HasNeighbour(row - 1, row + 1);
            marks[at] = followsRival && !_log.IsResult[_log.AdAt(row)] ? 1 : 0;
        }

        return Free(marks) is { } information ? [Signal(information.Sum())] : [];
    }

    /// <summary>Each ad or group that a cascade has a value for is marked in turn with +½ and −½.</summary>
    private double[] OfHalf()
    {
        var sources = new Dictionary<(int Ad, int Group, bool IsResult), int>();
        var sourceOfRow = new int[_pages.Rows];
        var marks = new double[_pages.Rows];
        foreach (var (row, at, _, _) in _pages.EachRow().Where(place => !place.IsFirst))
        {
            var ad = _log.AdAt(row - 1);
            var source = (_log.IsPredicted(ad) ? -1 : ad, _log.GroupOfAd[ad], _log.IsResult[ad]);
            sources.TryAdd(source, sources.Count);
            sourceOfRow[at] = sources[source];
            marks[at] = sourceOfRow[at] % 2 - 0.5;
        }

        if (Free(marks) is not { } information)
            return [];
        var signals = new double[sources.Count];
        foreach (var (_, at, _, _) in _pages.EachRow().Where(place => !place.IsFirst))
            signals[sourceOfRow[at]] += Signal(information[at]);
        return signals;
    }

    /// <summary>
    /// Each row's information on some marks, beyond its slot and its quality; null if that is next to none.
    /// </summary>
    private double[]? Free(double[] marks)
    {
        var whole = marks.Zip(_weights, (mark, weight) => weight * mark * mark).Sum();
        int[] slots = [.. _pages.EachRow().Select(place => (int)_log.Slot[place.Row])];
        var ofSlot = new double[_log.Slots];
        var ofQuality = new double[_nodes.Tree.Count];
        for (var sweep = 0; sweep < Sweeps; sweep++)
        {
            TakeOut(marks, slots, ofSlot, 1e-9);
            TakeOut(marks, _nodes.QualityOfRow, ofQuality, _shrinkage);
        }

        double[] information = [.. marks.Zip(_weights, (mark, weight) => weight * mark * mark)];
        return information.Sum() > LeastFreeShare * whole ? information : null;
    }

    /// <summary>
    /// Moves into each class's part what its rows' marks have in common, as far as shrinkage lets it.
    /// </summary>
    private void TakeOut(double[] marks, int[] classes, double[] parts, double shrinkage)
    {
        var sums = new (double Marks, double Weight)[parts.Length];
        for (var at = 0; at < marks.Length; at++)
        {
            marks[at] += parts[classes[at]];
            sums[classes[at]].Marks += _weights[at] * marks[at];
            sums[classes[at]].Weight += _weights[at];
        }

        for (var part = 0; part < parts.Length; part++)
            parts[part] = sums[part].Marks / (sums[part].Weight + shrinkage);
        for (var at = 0; at < marks.Length; at++)
            marks[at] -= parts[classes[at]];
    }
}
