using System.Collections.Immutable;
using System.Text.Json;
using Spillover.Analysis;

namespace Spillover.Native.Jobs;

/// <summary>A comparison on one machine, and the steps of it that a cluster takes apart.</summary>
internal static class CompareJob
{
    public static void Compare(Utf8JsonWriter reply, Call call)
    {
        var comparison = Start(call);
        Replay(call, comparison, comparison.Count, onRefusal: _ => { });
        Conclude(reply, call, comparison);
    }

    public static Comparison Start(Call call) =>
        Comparisons.Of(call.Settings.Mechanisms, fault => new WrongCallException("mechanisms", fault));

    public static void Replay(
        Call call,
        Comparison comparison,
        Action<Auction, ImmutableArray<Outcome>> count,
        Action<Refusal> onRefusal
    ) =>
        call.ForEachAuction<Action>(
            auction =>
            {
                var outcomes = comparison.Replay(auction, call.Cancellation);
                return new(() => count(auction, outcomes), Comparisons.Warnings(outcomes));
            },
            counting => counting(),
            onRefusal
        );

    /// <summary>Lets the bidders adapt, and writes the result; null if there was no auction to compare on.</summary>
    public static void Conclude(Utf8JsonWriter reply, Call call, Comparison comparison)
    {
        reply.WritePropertyName("result");
        if (comparison.Auctions == 0)
        {
            reply.WriteNullValue();
            return;
        }

        var settings = call.Settings;
        var options = new AdaptOptions { BidsAreValues = settings.BidsAreValues, Threads = settings.Threads };
        var adaptation = settings.BiddersAreFixed ? null : comparison.Adapt(options, call.Cancellation);
        AuctionJson.Write(reply, comparison, adaptation);
    }
}
