using Spillover.Analysis;
using Spillover.Tables;

namespace Spillover.Cli.Input;

/// <summary>The option <c>--advertisers FILE</c>.</summary>
internal sealed class AdvertisersOption()
    : FileOption<AdvertiserAim[]>(
        "--advertisers",
        "table of advertisers",
        "A table with each advertiser's aim (spend, return, profit or fixed), budget and pacing."
    )
{
    /// <summary>The options that name columns and a sheet are for the auctions.</summary>
    protected override AdvertiserAim[] Read(string path, TableOptions options) =>
        [.. AdvertiserFiles.Read(path, options with { Columns = new Dictionary<string, string>(), Sheet = null })];
}
