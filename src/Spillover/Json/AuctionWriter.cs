using System.Collections.Immutable;
using System.Text.Json;
using Spillover.Input;

namespace Spillover.Json;

/// <summary>Writes an auction so that it reads back the same. What has its default is left out.</summary>
internal static class AuctionWriter
{
    public static void Write(Utf8JsonWriter json, Auction auction)
    {
        json.WriteStartObject();
        json.WriteIfAny("id", auction.Id);
        json.WriteIfAny("query", auction.Query);
        if (!auction.Slots.IsDefault)
            json.WriteNumbers("slots", auction.Slots);
        json.WriteIfAny("reserve", auction.Reserve == 0 ? null : auction.Reserve);
        if (!auction.Ads.IsDefault)
            json.WriteList("ads", auction.Ads, Write);
        if (!auction.Organic.IsEmpty)
            json.WriteList("organic", auction.Organic, Write);
        if (auction.Calibrated)
            json.WriteBoolean("calibrated", true);
        json.WriteIfAny("modelHash", auction.ModelHash);
        WriteModel(json, auction.Model);
        if (auction.Rules is { } rules)
        {
            json.WritePropertyName("rules");
            Write(json, rules);
        }

        if (!auction.Slates.IsDefault)
            json.WriteList("slates", auction.Slates, SlateJson.Write);
        if (auction.SlatesIgnoreBids)
            json.WriteBoolean("slatesIgnoreBids", true);
        json.WriteIfAny("allocator", auction.Allocator?.Name);
        json.WriteIfAny("pricing", auction.Pricing?.Name());
        json.WriteIfAny("prices", auction.Prices == PriceTiming.Later ? "later" : null);
        json.WriteIfAny("seed", auction.Seed == 0 ? null : (decimal)auction.Seed);
        json.WriteIfAny("timeLimitMs", auction.TimeLimit?.TotalMilliseconds);
        json.WriteIfAny("delta", auction.Delta);
        json.WriteIfAny("epsilon", auction.Epsilon);
        json.WriteIfAny("repeats", auction.Repeats);
        json.WriteIfAny("explore", auction.Explore);
        json.WriteIfAny("exploreDrop", auction.ExploreDrop);
        if (auction.Derandomize is { } derandomize)
            json.WriteBoolean("derandomize", derandomize);
        json.WriteIfAny("meta", auction.Meta);
        json.WriteIfAny("outcome", auction.Outcome);
        json.WriteEndObject();
    }

    public static void Write(Utf8JsonWriter json, Ad ad) => WriteItem(json, ad, ad.Bid);

    public static void Write(Utf8JsonWriter json, OrganicResult result) => WriteItem(json, result.AsItem(), bid: null);

    public static void Write(Utf8JsonWriter json, Rules rules)
    {
        json.WriteStartObject();
        foreach (var field in Rules.Fields)
            field.Write(json, rules);
        json.WriteEndObject();
    }

    public static void WriteModel(Utf8JsonWriter json, ClickModel? model)
    {
        if (model is null)
            return;
        json.WritePropertyName("model");
        Write(json, model);
    }

    public static void Write(Utf8JsonWriter json, ClickModel model)
    {
        json.WriteStartObject();
        json.WriteIfAny("type", model.GivenType?.Name());
        json.WriteIfAny("window", model.Window);
        json.WriteIfAny("emptySlot", model.GivenEmptySlot?.Name());
        json.WriteIfAny("columns", model.Columns);
        if (!model.Reach.IsDefault)
            json.WriteList("reach", model.Reach, WriteStep);
        json.WriteIfAny("sameGroup", model.SameGroup);
        json.WriteIfAny("default", model.Default);
        json.WriteIfAny("adAboveResult", model.AdAboveResult);
        json.WriteIfAny("resultAboveAd", model.ResultAboveAd);
        json.WriteIfAny("resultAboveResult", model.ResultAboveResult);
        if (!model.Matrix.IsDefault)
            json.WriteList("matrix", model.Matrix, static (json, row) => json.WriteNumbers(null, row));
        var words = LinkWords.Of(model);
        if (!model.Groups.IsDefault)
            json.WriteList("groups", model.Groups, (json, link) => WriteLink(json, link, words));
        if (!model.Pairs.IsDefault)
            json.WriteList("pairs", model.Pairs, (json, link) => WriteLink(json, link, words));
        json.WriteEndObject();
    }

    public static void WriteContinuation(Utf8JsonWriter json, double? always, ImmutableArray<double> bySlot)
    {
        if (bySlot.IsDefault)
            json.WriteIfAny("continuation", always);
        else
            json.WriteNumbers("continuation", bySlot);
    }

    private static void WriteItem(Utf8JsonWriter json, Ad ad, decimal? bid)
    {
        json.WriteStartObject();
        json.WriteString("id", ad.Id);
        json.WriteIfAny("bid", bid);
        json.WriteIfAny("quality", ad.Quality);
        json.WriteIfAny("reserve", ad.Reserve);
        json.WriteIfAny("group", ad.Group);
        json.WriteIfAny("advertiser", ad.Advertiser);
        json.WriteIfAny("duration", ad.Duration);
        WriteContinuation(json, ad.Continuation, ad.SlotContinuation);
        json.WriteIfAny("weight", ad.Weight);
        json.WriteIfAny("value", ad.Value);
        WriteSlotList(json, "slots", ad.Slots);
        if (!ad.Tags.IsEmpty)
            json.WriteList("tags", ad.Tags, static (json, tag) => json.WriteStringValue(tag ?? ""));
        json.WriteIfAny("meta", ad.Meta);
        json.WriteEndObject();
    }

    private static void WriteStep(Utf8JsonWriter json, GridStep step)
    {
        json.WriteStartObject();
        json.WriteNumber("rows", step.Rows);
        json.WriteNumber("columns", step.Columns);
        json.WriteNumber("strength", step.Strength);
        json.WriteEndObject();
    }

    private static void WriteLink(Utf8JsonWriter json, Link link, LinkWords words)
    {
        json.WriteStartObject();
        json.WriteString(words.First, link.Above);
        json.WriteString(words.Second, link.Below);
        json.WriteNumber("factor", link.Factor);
        json.WriteEndObject();
    }

    public static void WriteSlotList(Utf8JsonWriter json, string name, ImmutableArray<int> slots)
    {
        if (!slots.IsDefault)
            json.WriteList(name, slots, static (json, slot) => json.WriteNumberValue(slot));
    }
}
