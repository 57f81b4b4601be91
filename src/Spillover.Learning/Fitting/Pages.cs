namespace Spillover.Learning.Fitting;

/// <summary>Some pages of a log, with those that show the same ads in the same slots taken as one.</summary>
internal sealed class Pages
{
    public const int Folds = 5;

    /// <summary>Stands for a fold where none is left out.</summary>
    public const int NoFold = -1;

    public Pages(ClickLog log, IEnumerable<int> pages)
    {
        Log = log;
        var byHash = new Dictionary<ulong, int>();
        foreach (var page in pages)
        {
            var start = log.PageStart[page];
            var length = log.PageStart[page + 1] - start;
            var hash = 0UL;
            for (var row = start; row < start + length; row++)
                hash = Hash.Mix(hash ^ ((ulong)log.Item[row] << 8) ^ log.Slot[row]);
            if (!byHash.TryGetValue(hash, out var index) || !IsSame(Distinct[index], start, length))
            {
                index = Distinct.Count;
                byHash[hash] = index;
                Distinct.Add((start, length, Rows));
                Rows += length;
            }

            All.Add((page, index));
        }

        Counts = CountsWithout(NoFold);
    }

    public ClickLog Log { get; }

    /// <summary>Each page of the log that is here, and its place in <see cref="Distinct"/>.</summary>
    public List<(int Page, int Distinct)> All { get; } = [];

    /// <summary>The rows of one such page in the log, and where its rows are in <see cref="Counts"/>.</summary>
    public List<(int Start, int Length, int At)> Distinct { get; } = [];

    /// <summary>Those of the distinct pages.</summary>
    public int Rows { get; }

    public (double Views, double Clicks)[] Counts { get; }

    public int FoldOf(int page) => (int)(Log.PageHash[page] % Folds);

    public (double Views, double Clicks)[] CountsWithout(int fold, (double, double)[]? reused = null)
    {
        (double Views, double Clicks)[] counts = reused ?? new (double, double)[Rows];
        Array.Clear(counts);
        foreach (var (page, distinct) in All)
        {
            if (FoldOf(page) == fold)
                continue;
            var (_, length, at) = Distinct[distinct];
            for (var i = 0; i < length; i++)
            {
                counts[at + i].Views += Log.Views(Log.PageStart[page] + i);
                counts[at + i].Clicks += Log.Clicks(Log.PageStart[page] + i);
            }
        }

        return counts;
    }

    /// <summary>Each row of the distinct pages: its number in the log, and its place in <see cref="Counts"/>.</summary>
    public IEnumerable<(int Row, int At, bool IsFirst, bool IsLast)> EachRow()
    {
        foreach (var (start, length, at) in Distinct)
        {
            for (var i = 0; i < length; i++)
                yield return (start + i, at + i, i == 0, i == length - 1);
        }
    }

    private bool IsSame((int Start, int Length, int At) known, int start, int length)
    {
        bool Same<T>(T[] column)
            where T : IEquatable<T> =>
            column.AsSpan(known.Start, known.Length).SequenceEqual(column.AsSpan(start, length));
        return Same(Log.Item) && Same(Log.Slot) && (Log.Quality is null || Same(Log.Quality));
    }
}
