using System.Collections.Immutable;
using System.Text.Json;
using Spillover.Compilation;
using Spillover.Input;
using Spillover.Runtime;

namespace Spillover.Json;

/// <summary>Reads one auction from JSON.</summary>
internal static class AuctionReader
{
    private static readonly Fields AuctionFields = new(
        "id",
        "query",
        "meta",
        "slots",
        "ads",
        "model",
        "reserve",
        "rules",
        "allocator",
        "pricing",
        "seed",
        "timeLimitMs",
        "delta",
        "epsilon",
        "repeats",
        "derandomize",
        "$schema"
    );

    private static readonly Fields AdFields = new(
        "id",
        "bid",
        "quality",
        "group",
        "continuation",
        "advertiser",
        "reserve",
        "duration",
        "meta"
    );
    private static readonly Fields RuleFields = new(
        "maxPerAdvertiser",
        "maxPerGroup",
        "minGroupDistance",
        "maxDuration"
    );

    /// <summary>
    /// If the text has a fault, throws with those of the values too. Otherwise the values are left to be checked when
    /// it runs.
    /// </summary>
    /// <param name="text">The JSON of one auction.</param>
    /// <param name="firstLine">The line of its file on which it starts.</param>
    /// <param name="complete">Fills in or overrides fields before they are judged.</param>
    public static Auction Read(ReadOnlySpan<byte> text, long firstLine = 1, Func<Auction, Auction>? complete = null)
    {
        if (text.Length > Limits.Bytes)
            throw new InvalidAuctionException(null, "", Limits.TooManyBytes());
        text = TextEncodings.ToUtf8(text);
        var faults = new Faults();
        var json = new JsonCursor(text, faults);
        var auction = new Auction();
        try
        {
            if (!json.Read() || !json.Expect(JsonTokenType.StartObject, "an auction, which is a JSON object"))
                throw faults.ToException();
            ReadFields(ref json, ref auction);
            json.Read();
        }
        catch (JsonException error)
        {
            if (JsonText.QuoteNonFinite(text) is { } quoted)
                return Read(quoted, firstLine, complete);
            faults.AddLast(json.Path, JsonSyntax.Describe(error, firstLine));
            throw faults.ToException();
        }
        catch (PastLimitException error)
        {
            faults.AddLast(error.Path, error.Message);
            throw faults.ToException();
        }

        return Finish(auction, faults, complete);
    }

    /// <summary>Completes an auction that was read, and if reading found faults, throws with all that it has.</summary>
    public static Auction Finish(Auction auction, Faults faults, Func<Auction, Auction>? complete)
    {
        auction = complete is null ? auction : complete(auction);
        if (faults.Any)
        {
            using var scratch = Scratch.Take();
            Market.Compile(auction, scratch, faults);
        }

        return auction;
    }

    private static void ReadFields(ref JsonCursor json, ref Auction auction)
    {
        var seen = 0L;
        while (json.NextField(AuctionFields, ref seen))
        {
            if (json.Field == "$schema")
            {
                json.Skip();
                continue;
            }

            auction = json.Field switch
            {
                "id" => auction with { Id = json.Text() },
                "query" => auction with { Query = json.Text() },
                "meta" => auction with { Meta = json.Any() },
                "slots" => auction with { Slots = ModelReader.Slots(ref json) },
                "ads" => auction with { Ads = ReadAds(ref json) },
                "model" => auction with { Model = ModelReader.Model(ref json) },
                "reserve" => auction with { Reserve = json.Decimal() },
                "rules" => auction with { Rules = ReadRules(ref json) },
                "allocator" => auction with
                {
                    Allocator = Allocator.All.ElementAtOrDefault(json.Keyword(Keywords.Allocators)),
                },
                "pricing" => auction with
                {
                    Pricing = (PricingRule?)Keywords.IfFound(json.Keyword(Keywords.PricingRules)),
                },
                "seed" => auction with { Seed = json.Whole() ?? 0 },
                "timeLimitMs" => auction with { TimeLimit = Limits.Time(json.Double()) },
                "delta" => auction with { Delta = json.Double() },
                "epsilon" => auction with { Epsilon = json.Double() },
                "repeats" => auction with { Repeats = json.Double() },
                "derandomize" => auction with { Derandomize = json.Flag() },
                _ => throw json.Unread(),
            };
            json.Faults.AuctionId = auction.Id;
        }
    }

    private static ImmutableArray<Ad> ReadAds(ref JsonCursor json)
    {
        if (!json.Expect(JsonTokenType.StartArray, "a list of ads"))
            return default;
        var ads = ImmutableArray.CreateBuilder<Ad>();
        json.List = "ads";
        json.Field = null;
        for (json.Index = 0; json.NextItem(); json.Index++)
        {
            if (json.Index == Limits.Ads)
                throw new PastLimitException("ads", Limits.TooManyAds);
            ads.Add(json.Expect(JsonTokenType.StartObject, "an ad, which is an object") ? ReadAd(ref json) : null!);
        }

        json.List = "";
        json.Index = -1;
        return ads.DrainToImmutable();
    }

    private static Ad ReadAd(ref JsonCursor json)
    {
        string? id = null,
            group = null,
            advertiser = null;
        decimal? reserve = null,
            duration = null;
        double? quality = null;
        JsonElement? meta = null;
        (double? Always, ImmutableArray<double> BySlot) continuation = default;
        var bid = 0m;
        var seen = 0L;
        while (json.NextField(AdFields, ref seen))
        {
            switch (json.Field)
            {
                case "id":
                    id = json.Text();
                    break;
                case "bid":
                    bid = json.Decimal();
                    break;
                case "quality":
                    quality = json.Double();
                    break;
                case "group":
                    group = json.Text();
                    break;
                case "continuation":
                    continuation = ModelReader.Continuation(ref json);
                    break;
                case "advertiser":
                    advertiser = json.Text();
                    break;
                case "reserve":
                    reserve = json.Decimal();
                    break;
                case "duration":
                    duration = json.Decimal();
                    break;
                case "meta":
                    meta = json.Any();
                    break;
                default:
                    throw json.Unread();
            }
        }

        json.Require(AdFields, 1, seen);
        return new Ad(id!, bid)
        {
            Quality = quality,
            Group = group,
            Continuation = continuation.Always,
            SlotContinuation = continuation.BySlot,
            Advertiser = advertiser,
            Reserve = reserve,
            Duration = duration,
            Meta = meta,
        };
    }

    private static Rules? ReadRules(ref JsonCursor json)
    {
        if (!json.Expect(JsonTokenType.StartObject, "an object"))
            return null;
        json.List = "rules";
        var rules = new Rules();
        var seen = 0L;
        while (json.NextField(RuleFields, ref seen))
        {
            rules = json.Field switch
            {
                "maxPerAdvertiser" => rules with { MaxPerAdvertiser = json.Count() },
                "maxPerGroup" => rules with { MaxPerGroup = json.Count() },
                "minGroupDistance" => rules with { MinGroupDistance = json.Count() },
                "maxDuration" => rules with { MaxDuration = json.Decimal() },
                _ => throw json.Unread(),
            };
        }

        json.List = "";
        return rules;
    }
}
