using System.Collections.Immutable;
using Spillover.Analysis;
using Spillover.Tables.Advertisers;
using Spillover.Tables.Files;

namespace Spillover.Tables;

/// <summary>Reads the aims of advertisers, exactly as the command does.</summary>
public static class AdvertiserFiles
{
    /// <summary>Reads a table with the columns advertiser and aim, and optionally budget and pacing.</summary>
    /// <param name="path">CSV, Parquet, JSON Lines or a workbook, compressed or not, or a folder of such parts.</param>
    /// <param name="options">How to read it.</param>
    /// <exception cref="IOException">The file can't be read.</exception>
    /// <exception cref="InvalidAuctionException">It has faults. Each names its line.</exception>
    public static ImmutableArray<AdvertiserAim> Read(string path, TableOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(path);
        var reading = new Reading(options ?? new TableOptions(), inputs: 1);
        return new AdvertiserReader(reading).Read(Source.Of(path, reading));
    }
}
