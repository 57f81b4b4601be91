using Spillover.Runtime;

namespace Spillover.Learning.Fitting;

/// <summary>Some pages of a log, with those that show the same ads in the same slots taken as one.</summary>
internal sealed class Pages
{
    public Pages(ClickLog log, IEnumerable<int> pages)
    {
        var (byHash, clicks) = (new Dictionary<ulong, int>(), new List<int>());
        foreach (var page in pages)
        {
            var (start, length, hash) = (log.PageStart[page], log.PageStart[page + 1] - log.PageStart[page], 0UL);
            for (var row = start; row < start + length; row++)
                hash = Hash.Mix(hash ^ ((ulong)log.Item[row] << 8) ^ log.Slot[row]);
            if (!byHash.TryGetValue(hash, out var index) || Distinct[index] is var known
                && !(log.Item.AsSpan(known.Start, known.Length).SequenceEqual(log.Item.AsSpan(start, length)) && log.Slot.AsSpan(known.Start, known.Length).SequenceEqual(log.Slot.AsSpan(start, length))))
            {
                byHash[hash] = index = Distinct.Count;
                Distinct.Add((start, length, clicks.Count, 0));
                clicks.AddRange(Enumerable.Repeat(0, length));
            }

            Distinct[index] = Distinct[index] with { Views = Distinct[index].Views + 1 };
            for (var i = 0; i < length; i++)
                clicks[Distinct[index].At + i] += log.Click[start + i] ? 1 : 0;
        }

        Clicks = [.. clicks];
    }

    /// <summary>The rows of one such page in the log, where its rows are in <see cref="Clicks"/>, and how often it was shown.</summary>
    public List<(int Start, int Length, int At, int Views)> Distinct { get; } = [];

    public int[] Clicks { get; }
}
