namespace Spillover.Learning;

/// <summary>Pages of shown ads and their clicks, as <see cref="ClickLogBuilder"/> gathers them. Immutable.</summary>
public sealed class ClickLog
{
    internal ClickLog()
    {
    }

    /// <summary>The number of shown ads.</summary>
    public int Rows => Item.Length;

    /// <summary>The number of pages.</summary>
    public int Pages => PageStart.Length - 1;

    /// <summary>The lowest slot that is ever filled, from 1.</summary>
    public int Slots { get; internal init; }

    // Rows are sorted by page and slot, and slots count from 0. An item is an ad under a query; −1 stands for no query or group.
    internal int[] PageStart { get; init; } = [];

    internal int[] Item { get; init; } = [];

    internal byte[] Slot { get; init; } = [];

    internal bool[] Click { get; init; } = [];

    /// <summary>Each row's place in the order in which they were added.</summary>
    internal int[] Added { get; init; } = [];

    /// <summary>A hash of each page's name, which decides whether it is held out.</summary>
    internal ulong[] PageHash { get; init; } = [];

    internal (int Query, int Ad)[] Items { get; init; } = [];

    internal int[] GroupOfAd { get; init; } = [];

    internal string[] Ads { get; init; } = [];

    internal string[] Queries { get; init; } = [];

    internal string[] Groups { get; init; } = [];

    /// <summary>Each row's click rate under a model, in the order in which the rows were added.</summary>
    /// <exception cref="InvalidLogException">The model lacks a value that a row needs.</exception>
    public double[] Predict(ModelFile model) => new Predictor(this, model ?? throw new ArgumentNullException(nameof(model))).Rates();

    /// <summary>The mean over slots of 2^(−mean log2 of the chance given to what happened). 1 is perfect, and 2 a coin's.</summary>
    /// <param name="rates">As <see cref="Predict"/> gives them.</param>
    public double Perplexity(IReadOnlyList<double> rates)
    {
        ArgumentNullException.ThrowIfNull(rates);
        ArgumentOutOfRangeException.ThrowIfNotEqual(rates.Count, Rows);
        return Perplexity(Enumerable.Range(0, Rows).Select(row => ((int)Slot[row], LogChance(row, rates[Added[row]]))));
    }

    internal double Perplexity(IEnumerable<(int Slot, double LogChance)> rows)
    {
        var slots = new (double Sum, long Count)[Slots];
        foreach (var (slot, logChance) in rows)
            slots[slot] = (slots[slot].Sum + logChance, slots[slot].Count + 1);
        return slots.Where(slot => slot.Count > 0).Select(slot => Math.Exp(-slot.Sum / slot.Count)).DefaultIfEmpty(double.NaN).Average();
    }

    internal double LogChance(int row, double rate) => Math.Log(Click[row] ? rate : 1 - rate);

    internal int AdAt(int row) => Items[Item[row]].Ad;

    /// <summary>Whether the next row is the slot right below this one, on a page that ends before <paramref name="end"/>.</summary>
    internal bool HasNeighbour(int row, int end) => row + 1 < end && Slot[row + 1] == Slot[row] + 1;
}
