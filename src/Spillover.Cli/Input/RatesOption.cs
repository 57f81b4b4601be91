using Spillover.OpenRtb;
using Spillover.Tables;

namespace Spillover.Cli.Input;

/// <summary>The option <c>--rates FILE</c>.</summary>
internal sealed class RatesOption()
    : FileOption<CurrencyRates>(
        "--rates",
        "file of rates",
        "Rates of exchange for OpenRTB, in Prebid's form. A request's own come first."
    )
{
    protected override CurrencyRates Read(string path, TableOptions options)
    {
        var objects = JsonFiles.Read([path], Limits.Bytes, options);
        List<ReadOnlyMemory<byte>> texts = [.. objects.Take(2).Select(entry => entry.Read())];
        return texts is [var text]
            ? CurrencyRates.Parse(text.Span)
            : throw new InvalidAuctionException(null, "", "must hold one JSON object");
    }
}
