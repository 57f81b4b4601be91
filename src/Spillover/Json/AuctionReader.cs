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
        "id", "query", "meta", "slots", "ads", "model", "reserve", "rules", "allocator", "pricing", "seed", "timeLimitMs", "delta", "epsilon", "repeats",
        "derandomize", "$schema");

    private static readonly Fields AdFields = new("id", "bid", "quality", "group", "continuation", "advertiser", "reserve", "duration", "meta");
    private static readonly Fields RuleFields = new("maxPerAdvertiser", "maxPerGroup", "minGroupDistance", "maxDuration");

    /// <summary>If the text has a fault, throws with those of the values too. Otherwise the values are left to be checked when it runs.</summary>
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
        for (var seen = 0L; json.NextField(AuctionFields, ref seen) is >= 0 and var field;)
        {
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
                "allocator" => auction with { Allocator = json.Keyword(Keywords.Allocators) is >= 0 and var place ? Allocator.All[place] : null },
                "pricing" => auction with { Pricing = json.Keyword(Keywords.PricingRules) is >= 0 and var place ? (PricingRule)place : null },
                "seed" => auction with { Seed = json.Whole() ?? 0 },
                "timeLimitMs" => auction with { TimeLimit = Limits.Time(json.Double()) },
                "delta" => auction with { Delta = json.Double() },
                "epsilon" => auction with { Epsilon = json.Double() },
                "repeats" => auction with { Repeats = json.Double() },
                "derandomize" => auction with { Derandomize = json.Flag() },
                _ => auction,
            };
            json.Faults.AuctionId = auction.Id;
            if (field == AuctionFields.Names.Length - 1)
                json.Skip();
        }
    }

    private static ImmutableArray<Ad> ReadAds(ref JsonCursor json)
    {
        if (!json.Expect(JsonTokenType.StartArray, "a list of ads"))
            return default;
        var ads = ImmutableArray.CreateBuilder<Ad>();
        (json.List, json.Field) = ("ads", null);
        for (json.Index = 0; json.NextItem(); json.Index++)
        {
            if (json.Index == Limits.Ads)
                throw new PastLimitException("ads", Limits.TooManyAds);
            ads.Add(json.Expect(JsonTokenType.StartObject, "an ad, which is an object") ? ReadAd(ref json) : null!);
        }

        (json.List, json.Index) = ("", -1);
        return ads.DrainToImmutable();
    }

    private static Ad ReadAd(ref JsonCursor json)
    {
        string? id = null, group = null, advertiser = null;
        decimal? reserve = null, duration = null;
        double? quality = null;
        JsonElement? meta = null;
        (double? Always, ImmutableArray<double> BySlot) continuation = default;
        var (bid, seen) = (0m, 0L);
        while (json.NextField(AdFields, ref seen) is >= 0 and var field)
        {
            switch (field)
            {
                case 0: id = json.Text(); break;
                case 1: bid = json.Decimal(); break;
                case 2: quality = json.Double(); break;
                case 3: group = json.Text(); break;
                case 4: continuation = ModelReader.Continuation(ref json); break;
                case 5: advertiser = json.Text(); break;
                case 6: reserve = json.Decimal(); break;
                case 7: duration = json.Decimal(); break;
                default: meta = json.Any(); break;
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
        for (var seen = 0L; json.NextField(RuleFields, ref seen) is >= 0 and var field;)
        {
            rules = field switch
            {
                0 => rules with { MaxPerAdvertiser = json.Count() },
                1 => rules with { MaxPerGroup = json.Count() },
                2 => rules with { MinGroupDistance = json.Count() },
                _ => rules with { MaxDuration = json.Decimal() },
            };
        }

        json.List = "";
        return rules;
    }
}
