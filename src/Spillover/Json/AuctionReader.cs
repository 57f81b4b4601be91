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
        "prices",
        "seed",
        "timeLimitMs",
        "delta",
        "epsilon",
        "repeats",
        "derandomize",
        "explore",
        "exploreDrop",
        "organic",
        "slates",
        "slatesIgnoreBids",
        "calibrated",
        "modelHash",
        "outcome",
        "$schema"
    );

    private static readonly Fields RuleFields = new([.. Rules.Fields.Select(field => field.Name)]);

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
                "ads" => auction with { Ads = ItemReader.Ads(ref json) },
                "organic" => auction with { Organic = ItemReader.Results(ref json) },
                "slates" => auction with { Slates = SlateJson.ReadList(ref json) },
                "slatesIgnoreBids" => auction with { SlatesIgnoreBids = json.Flag() ?? false },
                "model" => auction with { Model = ModelReader.Model(ref json) },
                "reserve" => auction with { Reserve = json.Decimal() },
                "rules" => auction with { Rules = ReadRules(ref json) },
                "allocator" => auction with { Allocator = ReadAllocator(ref json) },
                "pricing" => auction with
                {
                    Pricing = (PricingRule?)Keywords.IfFound(json.Keyword(Keywords.PricingRules)),
                },
                "prices" => auction with { Prices = (PriceTiming)Math.Max(0, json.Keyword(Keywords.PriceTimings)) },
                "seed" => auction with { Seed = json.Whole() ?? 0 },
                "timeLimitMs" => auction with { TimeLimit = Limits.Time(json.Double()) },
                "delta" => auction with { Delta = json.Double() },
                "epsilon" => auction with { Epsilon = json.Double() },
                "repeats" => auction with { Repeats = json.Double() },
                "calibrated" => auction with { Calibrated = json.Flag() ?? false },
                "modelHash" => auction with { ModelHash = json.Text() },
                "outcome" => auction with { Outcome = json.Any() },
                "explore" => auction with { Explore = json.Double() },
                "exploreDrop" => auction with { ExploreDrop = json.Double() },
                "derandomize" => auction with { Derandomize = json.Flag() },
                _ => throw json.Unread(),
            };
            json.Faults.AuctionId = auction.Id;
        }
    }

    public static Allocator? ReadAllocator(ref JsonCursor json) =>
        Allocator.All.ElementAtOrDefault(json.Keyword(Keywords.Allocators));

    public static Rules? ReadRules(ref JsonCursor json)
    {
        if (!json.Expect(JsonTokenType.StartObject, "an object"))
            return null;
        json.List = "rules";
        var rules = new Rules();
        var seen = 0L;
        while (json.NextField(RuleFields, ref seen))
            rules = Rules.Fields[RuleFields.Names.IndexOf(json.Field)].Read(ref json, rules);

        json.List = "";
        return rules;
    }
}
