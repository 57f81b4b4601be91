using System.Collections.Immutable;
using Spillover.Learning.Reporting;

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

    /// <summary>For each page, whether it was randomised.</summary>
    internal bool[] Explored { get; init; } = [];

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

    /// <summary>Predicted over observed clicks in each slot, from the top.</summary>
    /// <param name="rates">As <see cref="Predict"/> gives them.</param>
    public ImmutableArray<ClickRatio> RatiosBySlot(IReadOnlyList<double> rates)
    {
        string[] names = [.. Enumerable.Range(1, Slots).Select(slot => $"{slot}")];
        var ratios = ClickRatios.Of(this, ByRow(rates), row => names[Slot[row]]);
        return [.. ratios.OrderBy(slot => names.IndexOf(slot.Name))];
    }

    /// <summary>The same for the rows that share a name, such as their device. The most seen come first.</summary>
    /// <param name="rates">As <see cref="Predict"/> gives them.</param>
    /// <param name="names">One for each row, in the same order.</param>
    public ImmutableArray<ClickRatio> RatiosBy(IReadOnlyList<double> rates, IReadOnlyList<string> names)
    {
        var byRow = ByRow(names);
        return [.. ClickRatios.Of(this, ByRow(rates), row => byRow[row]).OrderByDescending(ratio => ratio.Views)];
    }

    internal long Views(int row) => Counts?[row].Views ?? (Unseen[row] ? 0 : 1);

    internal long Clicks(int row) => Counts?[row].Clicks ?? (Click[row] ? 1 : 0);

    internal int AdAt(int row) => Items[Item[row]].Ad;

    /// <summary>Whether an ad's rows bring their quality, so that nothing is learnt of the ad itself.</summary>
    internal bool IsPredicted(int ad) => IsResult[ad] ? ResultsArePredicted : AdsArePredicted;

    /// <summary>The quality that a row brings, if it counts.</summary>
    internal double? Prediction(int row) =>
        Quality is not null && IsPredicted(AdAt(row)) && !float.IsNaN(Quality[row]) ? Quality[row] : null;

    /// <summary>The slots that ever hold an ad, from 0.</summary>
    internal int[] AdSlots() =>
        [.. SlotUses().Index().Where(slot => slot.Item.HasFlag(SlotUse.Ads)).Select(slot => slot.Index)];

    internal SlotUse[] SlotUses()
    {
        var uses = new SlotUse[Slots];
        for (var row = 0; row < Rows; row++)
            uses[Slot[row]] |= IsResult[AdAt(row)] ? SlotUse.Results : SlotUse.Ads;
        return uses;
    }

    /// <summary>The explored pages alone, with the same numbers for all names; null if there is none.</summary>
    internal ClickLog? Experiment()
    {
        if (!HasPages || !Explored.Contains(true))
            return null;
        if (!Explored.Contains(false))
            return this;

        var pages = Enumerable.Range(0, Pages).Where(page => Explored[page]).ToList();
        List<int> rows = [];
        List<int> starts = [0];
        foreach (var page in pages)
        {
            rows.AddRange(Enumerable.Range(PageStart[page], PageStart[page + 1] - PageStart[page]));
            starts.Add(rows.Count);
        }

        T[] Kept<T>(T[] column) => [.. rows.Select(row => column[row])];
        return new ClickLog
        {
            Slots = Slots,
            HasPages = true,
            PageStart = [.. starts],
            PageHash = [.. pages.Select(page => PageHash[page])],
            Item = Kept(Item),
            Slot = Kept(Slot),
            Click = Kept(Click),
            Unseen = Kept(Unseen),
            Quality = Quality is null ? null : Kept(Quality),
            Counts = Counts is null ? null : Kept(Counts),
            AdsArePredicted = AdsArePredicted,
            ResultsArePredicted = ResultsArePredicted,
            IsResult = IsResult,
            Items = Items,
            GroupOfAd = GroupOfAd,
            Ads = Ads,
            Queries = Queries,
            Groups = Groups,
        };
    }

    /// <summary>
    /// Whether the next row is the slot right below this one, on a page that ends before <paramref name="end"/>.
    /// </summary>
    internal bool HasNeighbour(int row, int end) => row + 1 < end && Slot[row + 1] == Slot[row] + 1;

    private Loss LossOf(IReadOnlyList<double> rates)
    {
        var loss = new Loss(this);
        foreach (var (row, rate) in ByRow(rates).Index())
            loss.Add(row, rate);
        return loss;
    }

    /// <summary>Takes values in the order in which the rows were added.</summary>
    private T[] ByRow<T>(IReadOnlyList<T> values)
    {
        ArgumentNullException.ThrowIfNull(values);
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Count, RowOfAdded.Length);
        var byRow = new T[Rows];
        foreach (var (added, row) in RowOfAdded.Index().Where(added => added.Item != Skipped))
            byRow[row] = values[added];
        return byRow;
    }
}
