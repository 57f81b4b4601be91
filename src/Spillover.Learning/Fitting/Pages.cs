namespace Spillover.Learning.Fitting;

/// <summary>Some pages of a log, with those that show the same ads in the same slots taken as one.</summary>
internal sealed class Pages
{
    public Pages(ClickLog log, IEnumerable<int> pages)
    {
        var byHash = new Dictionary<ulong, int>();
        var placed = new List<(int Page, int At)>();
        var rows = 0;
        foreach (var page in pages)
        {
            var start = log.PageStart[page];
            var length = log.PageStart[page + 1] - start;
            var hash = 0UL;
            for (var row = start; row < start + length; row++)
                hash = Hash.Mix(hash ^ ((ulong)log.Item[row] << 8) ^ log.Slot[row]);
            if (!byHash.TryGetValue(hash, out var index) || !IsSame(log, Distinct[index], start, length))
            {
                index = Distinct.Count;
                byHash[hash] = index;
                Distinct.Add((start, length, rows));
                rows += length;
            }

            placed.Add((page, Distinct[index].At));
        }

        Counts = new (double, double)[rows];
        foreach (var (page, at) in placed)
        {
            for (var row = log.PageStart[page]; row < log.PageStart[page + 1]; row++)
            {
                ref var counts = ref Counts[at + row - log.PageStart[page]];
                counts.Views += log.Views(row);
                counts.Clicks += log.Clicks(row);
            }
        }
    }

    /// <summary>The rows of one such page in the log, and where its rows are in <see cref="Counts"/>.</summary>
    public List<(int Start, int Length, int At)> Distinct { get; } = [];

    public (double Views, double Clicks)[] Counts { get; }

    private static bool IsSame(ClickLog log, (int Start, int Length, int At) known, int start, int length) =>
        log.Item.AsSpan(known.Start, known.Length).SequenceEqual(log.Item.AsSpan(start, length))
        && log.Slot.AsSpan(known.Start, known.Length).SequenceEqual(log.Slot.AsSpan(start, length));
}
