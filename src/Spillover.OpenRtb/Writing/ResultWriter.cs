using System.Text.Json;

namespace Spillover.OpenRtb.Writing;

internal static class ResultWriter
{
    // Each loss has these, so they are encoded once.
    private static readonly JsonEncodedText ResponseField = JsonEncodedText.Encode("response");
    private static readonly JsonEncodedText IndexField = JsonEncodedText.Encode("index");
    private static readonly JsonEncodedText SeatField = JsonEncodedText.Encode("seat");
    private static readonly JsonEncodedText BidField = JsonEncodedText.Encode("bid");
    private static readonly JsonEncodedText ImpIdField = JsonEncodedText.Encode("impid");
    private static readonly JsonEncodedText CodeField = JsonEncodedText.Encode("code");
    private static readonly JsonEncodedText ReasonField = JsonEncodedText.Encode("reason");

    public static void Write(Utf8JsonWriter json, PodResult result)
    {
        json.WriteStartObject();
        json.WriteString("id", result.Id);
        json.WriteString("currency", result.Currency);
        json.WriteList("pods", result.Pods, WritePod);
        json.WriteList("losses", result.Losses, WriteLoss);
        if (!result.Warnings.IsEmpty)
            json.WriteList("warnings", result.Warnings, JsonWriting.WriteWarning);
        json.WriteEndObject();
    }

    private static void WritePod(Utf8JsonWriter json, Pod pod)
    {
        json.WriteStartObject();
        json.WriteString("podid", pod.PodId);
        json.WriteList("imps", pod.Imps, static (json, id) => json.WriteStringValue(id));
        json.WriteBoolean("optimal", pod.Optimal);
        json.WriteBoolean("truthful", pod.Truthful);
        json.WriteBoolean("timedOut", pod.TimedOut);
        json.WriteList("ads", pod.Ads, WriteAd);
        json.WriteEndObject();
    }

    private static void WriteAd(Utf8JsonWriter json, PodAd ad)
    {
        json.WriteStartObject();
        WriteName(json, ad.Bid);
        json.WriteIfAny("dealid", ad.DealId);
        json.WriteIfAny("dur", ad.Duration);
        json.WriteNumber("bidPrice", ad.BidPrice);
        json.WriteNumber("price", ad.Price);
        json.WriteIfAny("nurl", ad.WinNotice);
        json.WriteIfAny("burl", ad.BillingNotice);
        json.WriteIfAny("adm", ad.Markup);
        json.WriteEndObject();
    }

    private static void WriteLoss(Utf8JsonWriter json, Loss loss)
    {
        json.WriteStartObject();
        WriteName(json, loss.Bid);
        json.WriteNumber(CodeField, (int)loss.Code);
        json.WriteString(ReasonField, loss.Reason);
        json.WriteIfAny("lurl", loss.LossNotice);
        json.WriteEndObject();
    }

    private static void WriteName(Utf8JsonWriter json, BidName bid)
    {
        json.WriteNumber(ResponseField, bid.Response);
        json.WriteNumber(IndexField, bid.Index);
        json.WriteString(SeatField, bid.Seat);
        json.WriteString(BidField, bid.Id);
        json.WriteString(ImpIdField, bid.ImpId);
    }
}
