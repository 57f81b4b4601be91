using System.Text.Json;

namespace Spillover.OpenRtb.Writing;

internal static class ResultWriter
{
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
        json.WriteNumber("code"u8, (int)loss.Code);
        json.WriteString("reason"u8, loss.Reason);
        json.WriteIfAny("lurl", loss.LossNotice);
        json.WriteEndObject();
    }

    private static void WriteName(Utf8JsonWriter json, BidName bid)
    {
        json.WriteNumber("response"u8, bid.Response);
        json.WriteNumber("index"u8, bid.Index);
        json.WriteString("seat"u8, bid.Seat);
        json.WriteString("bid"u8, bid.Id);
        json.WriteString("impid"u8, bid.ImpId);
    }
}
