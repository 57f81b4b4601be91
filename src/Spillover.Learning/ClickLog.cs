using System.Collections.Immutable;

namespace Spillover.Learning;

/// <summary>Pages of shown ads and their clicks, as <see cref="ClickLogBuilder"/> gathers them. Immutable.</summary>
public sealed class ClickLog
{
    internal const int Skipped = -1;

    internal ClickLog() { }

    /// <summary>The number of shown ads: the rows that were added, less repeats and those that were skipped.</summary>
    public int Rows => Item.Length;

    /// <summary>The number of pages.</summary>
    public int Pages => PageStart.Length - 1;

    /// <summary>The lowest slot that is ever filled, from 1.</summary>
    public int Slots { get; internal init; }

    // Rows are sorted by page and slot, and slots count from 0. An item is an ad under a query; −1 stands for no query
    // or group.
    internal int[] PageStart { get; init; } = [];

    internal int[] Item { get; init; } = [];

    internal byte[] Slot { get; init; } = [];

    internal bool[] Click { get; init; } = [];

    /// <summary>For each row, whether the log doesn't tell of its clicks.</summary>
    internal bool[] Unseen { get; init; } = [];

    /// <summary>For each row, in a log that has the seller's own predictions; NaN for a row without.</summary>
    internal float[]? Quality { get; init; }

    internal bool AdsArePredicted { get; init; }

    internal bool ResultsArePredicted { get; init; }

    /// <summary>For each ad, whether it is an organic result.</summary>
    internal bool[] IsResult { get; init; } = [];

    /// <summary>The slots that ever hold an ad or a result, from 0 and in order.</summary>
    internal int[] HeldSlots => field ??= [.. Slot.Distinct().Order().Select(slot => (int)slot)];

    internal bool HasResults => IsResult.Contains(true);

    internal bool HasGaps =>
        Enumerable
            .Range(0, Pages)
            .Any(page => Slot[PageStart[page + 1] - 1] + 1 != PageStart[page + 1] - PageStart[page]);

    /// <summary>For each row, in a log whose rows stand for many views.</summary>
    internal (long Views, long Clicks)[]? Counts { get; init; }

    /// <summary>False where each row is a total, and stands alone on a page that never was.</summary>
    internal bool HasPages { get; init; }

    /// <summary>For each row that was added, the row that it became, or <see cref="Skipped"/>.</summary>
    internal int[] RowOfAdded { get; init; } = [];

    /// <summary>A hash of each page's name, which decides its fold.</summary>
    internal ulong[] PageHash { get; init; } = [];

    internal (int Query, int Ad)[] Items { get; init; } = [];

    internal int[] GroupOfAd { get; init; } = [];

    internal string[] Ads { get; init; } = [];

    internal string[] Queries { get; init; } = [];

    internal string[] Groups { get; init; } = [];

    /// <summary>
    /// Each row's click rate under a model, in the order in which the rows were added; NaN for one that was skipped.
    /// </summary>
    /// <exception cref="InvalidLogException">The model lacks a value that a row needs.</exception>
    public double[] Predict(ModelFile model)
    {
        ArgumentNullException.ThrowIfNull(model);
        var rates = new Predictor(this, model).Rates();
        return Array.ConvertAll(RowOfAdded, row => row == Skipped ? double.NaN : rates[row]);
    }

    /// <summary>The ads that a model doesn't know, and the names that only look like its.</summary>
    public ImmutableArray<AuctionWarning> Mismatches(ModelFile model)
    {
        ArgumentNullException.ThrowIfNull(model);
        return Predictor.Mismatches(this, model);
    }

    /// <summary>
    /// The mean over slots of 2^(−mean log2 of the chance given to what happened). 1 is perfect, and 2 a coin's.
    /// </summary>
    /// <param name="rates">As <see cref="Predict"/> gives them.</param>
    public double Perplexity(IReadOnlyList<double> rates) => LossOf(rates).Perplexity;

    /// <summary>
    /// The mean over views of −ln of the chance given to what happened. 0 is perfect. Unlike perplexity, it weighs a
    /// slot by its rows.
    /// </summary>
    /// <param name="rates">As <see cref="Predict"/> gives them.</param>
    public double LogLoss(IReadOnlyList<double> rates) => LossOf(rates).LogLoss;

    internal long Views(int row) => Counts?[row].Views ?? (Unseen[row] ? 0 : 1);

    internal long Clicks(int row) => Counts?[row].Clicks ?? (Click[row] ? 1 : 0);

    internal int AdAt(int row) => Items[Item[row]].Ad;

    /// <summary>Whether an ad's rows bring their quality, so that nothing is learnt of the ad itself.</summary>
    internal bool IsPredicted(int ad) => IsResult[ad] ? ResultsArePredicted : AdsArePredicted;

    /// <summary>The quality that a row brings, if it counts.</summary>
    internal double? Prediction(int row) =>
        Quality is not null && IsPredicted(AdAt(row)) && !float.IsNaN(Quality[row]) ? Quality[row] : null;

    /// <summary>The slots that ever hold an ad, from 0.</summary>
    internal int[] AdSlots()
    {
        var held = new bool[Slots];
        for (var row = 0; row < Rows; row++)
            held[Slot[row]] |= !IsResult[AdAt(row)];
        return [.. Enumerable.Range(0, Slots).Where(slot => held[slot])];
    }

    /// <summary>
    /// Whether the next row is the slot right below this one, on a page that ends before <paramref name="end"/>.
    /// </summary>
    internal bool HasNeighbour(int row, int end) => row + 1 < end && Slot[row + 1] == Slot[row] + 1;

    private Loss LossOf(IReadOnlyList<double> rates)
    {
        ArgumentNullException.ThrowIfNull(rates);
        ArgumentOutOfRangeException.ThrowIfNotEqual(rates.Count, RowOfAdded.Length);
        var byRow = new double[Rows];
        foreach (var (added, row) in RowOfAdded.Index().Where(added => added.Item != Skipped))
            byRow[row] = rates[added];
        var loss = new Loss(this);
        for (var row = 0; row < Rows; row++)
            loss.Add(row, byRow[row]);
        return loss;
    }
}
