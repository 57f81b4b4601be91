using System.Text.Json;
using Spillover.Analysis;

namespace Spillover.Json;

internal static class ComparisonWriter
{
    public static void Write(Utf8JsonWriter json, Comparison comparison) => Write(json, comparison, adaptation: null);

    public static void Write(Utf8JsonWriter json, Comparison comparison, Adaptation? adaptation)
    {
        var results = comparison.Results();
        json.WriteStartObject();
        json.WriteString("summary", comparison.Summary(adaptation));
        json.WriteNumber("auctions", results[0].Auctions);
        json.WriteString("note", Comparison.Caveat);
        json.WriteString("evidence", comparison.Evidence);
        json.WriteBoolean("includesModelError", comparison.IncludesModelError);
        json.WriteString("modelNote", comparison.ModelNote);
        if (comparison.RankCheck.Auctions > 0)
            WriteRankCheck(json, comparison.RankCheck);
        json.WriteList("mechanisms", results, Write);
        json.WriteIfAny("notAdapted", adaptation?.WhyNot);
        if (adaptation is { Results.IsEmpty: false })
            WriteAdapted(json, adaptation);
        if (adaptation is not null)
            json.WriteList("scenarios", adaptation.Scenarios, WriteScenario);
        json.WriteEndObject();
    }

    public static void Write(Utf8JsonWriter json, MechanismResult result) => WriteResult(json, result, bidding: null);

    private static void WriteAdapted(Utf8JsonWriter json, Adaptation adaptation)
    {
        json.WriteStartObject("adapted");
        json.WriteNumber("auctions", adaptation.Results[0].Auctions);
        json.WriteString("note", Adaptation.Note);
        json.WriteNumber("owners", adaptation.Owners);
        json.WriteNumber("ownersEstimated", adaptation.OwnersEstimated);
        json.WriteRounded("medianValueOverBid", adaptation.MedianValueOverBid);
        WriteSettled(json, adaptation.Results.Zip(adaptation.Bidding));
        json.WriteEndObject();
    }

    private static void WriteScenario(Utf8JsonWriter json, Scenario scenario)
    {
        json.WriteStartObject();
        json.WriteString("bidders", scenario.Bidders);
        json.WriteNumber("auctions", scenario.Results[0].Auctions);
        json.WriteBoolean("settled", scenario.HasSettled);
        json.WriteString("note", scenario.Note);
        WriteSettled(json, scenario.Results.Zip(scenario.Bidding));
        json.WriteEndObject();
    }

    private static void WriteSettled(
        Utf8JsonWriter json,
        IEnumerable<(MechanismResult Result, Bidding Bidding)> mechanisms
    ) => json.WriteList("mechanisms", mechanisms, static (json, each) => WriteResult(json, each.Result, each.Bidding));

    private static void WriteRankCheck(Utf8JsonWriter json, RankCheck check)
    {
        json.WriteStartObject("rankCheck");
        json.WriteNumber("records", check.Records);
        json.WriteNumber("sameSlates", check.SameSlates);
        json.WriteNumber("sameBills", check.SameBills);
        json.WriteNumber("changedByValue", check.ChangedByValue);
        json.WriteNumber("changedByRescaling", check.ChangedByRescaling);
        json.WriteEndObject();
    }

    private static void WriteResult(Utf8JsonWriter json, MechanismResult result, Bidding? bidding)
    {
        json.WriteStartObject();
        json.WriteString("mechanism", result.Mechanism.ToString());
        if (bidding is not null)
        {
            json.WriteString("bids", JsonWriting.NameOf(bidding.Kind));
            json.WriteNumber("rounds", bidding.Rounds);
            json.WriteRounded("medianShareOfValue", bidding.MedianShareOfValue);
            json.WriteRounded("medianOverLoggedBid", bidding.MedianOverLoggedBid);
            json.WriteRounded("missed", bidding.Missed);
        }

        json.WriteNumber("timedOut", result.TimedOut);
        json.WriteNumber("slatesChanged", result.SlatesChanged);
        WriteEstimates(json, result);
        if (result.Exploring is { } exploring)
        {
            json.WriteStartObject("exploring");
            WriteEstimates(json, exploring);
            json.WriteEndObject();
        }

        json.WriteList("owners", result.Owners, WriteOwner);
        json.WriteEndObject();
    }

    private static void WriteEstimates(Utf8JsonWriter json, MechanismResult result)
    {
        WriteEstimate(json, "welfare", result.Welfare);
        WriteEstimate(json, "revenue", result.Revenue);
        WriteEstimate(json, "clicks", result.Clicks);
        WriteEstimate(json, "pricePerClick", result.PricePerClick);
        if (result.Score is { } score)
            WriteEstimate(json, "score", score);
        if (result.OrganicValueLost is { } lost)
            WriteEstimate(json, "organicValueLost", lost);
    }

    private static void WriteEstimate(Utf8JsonWriter json, string name, Estimate estimate)
    {
        json.WriteStartObject(name);
        json.WriteRounded("mean", estimate.Value);
        json.WriteRounded("difference", estimate.Difference);
        json.WriteRounded("low", estimate.Low);
        json.WriteRounded("high", estimate.High);
        json.WriteEndObject();
    }

    private static void WriteOwner(Utf8JsonWriter json, OwnerChange owner)
    {
        json.WriteStartObject();
        json.WriteString("owner", owner.Owner);
        json.WriteBoolean("isAdvertiser", owner.IsAdvertiser);
        json.WriteRounded("utility", owner.Utility);
        json.WriteRounded("clicks", owner.Clicks);
        json.WriteRounded("spend", owner.Spend);
        json.WriteRounded("pricePerClick", owner.PricePerClick);
        json.WriteRounded("baselineClicks", owner.BaselineClicks);
        json.WriteRounded("baselineSpend", owner.BaselineSpend);
        json.WriteEndObject();
    }
}
