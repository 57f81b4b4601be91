using Spillover.Compilation;
using Spillover.Input;
using Spillover.Runtime;

namespace Spillover.Constraints;

/// <summary>What rows stand for. The shortlist has a stronger argument for the first two than for any other.</summary>
internal enum RowKind
{
    /// <summary>Each row is an owner, whose bids a pivot lowers together.</summary>
    Owners,

    /// <summary>Each row is a group.</summary>
    Groups,

    /// <summary>One row holds every ad.</summary>
    AllAds,
    Other,
}

/// <summary>Some sets of ads, numbered from 0. An ad may be in any number of them.</summary>
internal sealed class AdRows
{
    // With no starts, each ad has one entry, which is its row or none.
    private readonly int[] _rows;
    private readonly int[]? _starts;

    // A bit for each of an ad's rows, which rows 64 apart share. It settles most comparisons at once.
    private ulong[]? _digests;

    /// <param name="name">Names the rows in the integer program. Quotas on rows of one name are merged.</param>
    /// <param name="count">The number of rows.</param>
    /// <param name="rows">Each ad's row or <see cref="NameIndex.None"/>; or with starts, all ads' rows on end.</param>
    /// <param name="starts">Where each ad's rows start, and where the last one's end.</param>
    public AdRows(string name, int count, int[] rows, int[]? starts = null)
    {
        Name = name;
        Count = count;
        _rows = rows;
        _starts = starts;
    }

    public string Name { get; }

    public int Count { get; }

    public RowKind Kind { get; init; } = RowKind.Other;

    public static AdRows Groups(Market market) =>
        new("group", market.Names.Groups, market.Names.Group) { Kind = RowKind.Groups };

    public static AdRows AllAds(Market market) =>
        new("ads", 1, market.Scratch.Zeroed<int>(market.Count)) { Kind = RowKind.AllAds };

    public ReadOnlySpan<int> Of(int ad) =>
        _starts is null
            ? _rows.AsSpan(ad, _rows[ad] == NameIndex.None ? 0 : 1)
            : _rows.AsSpan(_starts[ad].._starts[ad + 1]);

    /// <summary>No fewer than the rows of so many ads together.</summary>
    public int Entries(int ads) => _starts?[ads] ?? ads;

    public bool Share(int ad, int other) =>
        _starts is null ? _rows[ad] != NameIndex.None && _rows[ad] == _rows[other] : Of(ad).ContainsAny(Of(other));

    /// <summary>Makes <see cref="IsWithin"/> quicker, for so many ads.</summary>
    public void Digest(int ads, Scratch scratch)
    {
        _digests = scratch.Zeroed<ulong>(ads);
        for (var ad = 0; ad < ads; ad++)
        {
            foreach (var row in Of(ad))
                _digests[ad] |= 1UL << row;
        }
    }

    /// <summary>Whether the first ad is in no row that the other isn't in.</summary>
    public bool IsWithin(int ad, int other) =>
        (_digests is null || (_digests[ad] & ~_digests[other]) == 0) && !Of(ad).ContainsAnyExcept(Of(other));
}
