using System.Collections.Immutable;
using System.Runtime.InteropServices;
using System.Text.Json;
using Spillover.Analysis;
using Spillover.Tables;

namespace Spillover.Native.Jobs;

/// <summary>A comparison on one machine, and the steps of it that a cluster takes apart.</summary>
internal static class CompareJob
{
    public static void Compare(Utf8JsonWriter reply, Call call)
    {
        var comparison = Start(call);
        var bidders = Bidders(call);
        Replay(call, comparison, comparison.Count, onRefusal: _ => { });
        Conclude(reply, call, comparison, bidders);
    }

    public static Comparison Start(Call call) =>
        Comparisons.Of(call.Settings.Mechanisms, fault => new WrongCallException("mechanisms", fault));

    public static AdaptOptions Bidders(Call call) =>
        new()
        {
            Advertisers = call.Settings.Advertisers is { } table ? ReadAdvertisers(table, call) : default,
            OnlyScenarios = call.Settings.BiddersAreFixed,
            BidsAreValues = call.Settings.BidsAreValues,
            Threads = call.Settings.Threads,
        };

    public static void Replay(
        Call call,
        Comparison comparison,
        Action<Auction, ImmutableArray<Outcome>> count,
        Action<Refusal> onRefusal
    ) =>
        call.ForEachAuction(
            auction => comparison.Work(auction, call.Cancellation),
            replay => count(replay.Auction, replay.Outcomes),
            onRefusal
        );

    /// <summary>Lets the bidders adapt, and writes the result; null if there was no auction to compare on.</summary>
    public static void Conclude(Utf8JsonWriter reply, Call call, Comparison comparison, AdaptOptions bidders)
    {
        reply.WritePropertyName("result");
        if (comparison.Auctions == 0)
        {
            reply.WriteNullValue();
            return;
        }

        AuctionJson.Write(reply, comparison, comparison.Settle(bidders, call.Cancellation));
    }

    private static ImmutableArray<AdvertiserAim> ReadAdvertisers(JsonElement table, Call call)
    {
        using var rows = new MemoryStream(JsonMarshal.GetRawUtf8Value(table).ToArray());
        var options = new TableOptions
        {
            Encoding = call.Tables.Encoding,
            DecimalMark = call.Tables.DecimalMark,
            StandardInput = rows,
            InputName = "the advertisers",
            OnNote = call.Report.Note,
        };
        try
        {
            return AdvertiserFiles.Read(table.ValueKind == JsonValueKind.String ? table.GetString()! : "-", options);
        }
        catch (InvalidAuctionException refusal)
        {
            var errors = refusal.Errors.Select(error => new AuctionError("advertisers", $"{error}"));
            throw new WrongCallException([.. errors]);
        }
    }
}
