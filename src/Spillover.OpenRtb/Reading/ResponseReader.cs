using System.Diagnostics;
using System.Text.Json;
using Spillover.OpenRtb.Messages;

namespace Spillover.OpenRtb.Reading;

/// <summary>
/// Reads bid responses into one list of bids. What should hold bids and can't be read counts as a malformed bid.
/// </summary>
internal sealed class ResponseReader
{
    private static readonly string[] ResponseFields = ["id", "seatbid", "bidid", "cur"];
    private static readonly string[] SeatBidFields = ["bid", "seat", "group"];
    private static readonly string[] BidFields =
    [
        .. "id impid price adomain cat dur crid adm nurl burl lurl adid".Split(' '),
        .. "dealid slotinpod protocol attr language bundle cattax ext".Split(' '),
    ];

    // Together they lead to ext.duration and ext.prebid.video.duration.
    private static readonly string[] ExtFields = ["duration", "prebid"];
    private static readonly string[] PrebidFields = ["video"];
    private static readonly string[] VideoFields = ["duration"];

    private readonly NameCache<string> _imps = new(id => id);
    private readonly NameCache<Label[]> _domains = new(written => Label.ListOf(Names.Domain(written)));
    private readonly NameCache<Label[]> _categories = new(written => Label.ListOf(written.Trim()));
    private int _responses;

    public List<Bid> Bids { get; } = [];

    /// <summary>Reads the next response, of which null is one without bids.</summary>
    public void Read(ref Cursor json) => Read(ref json, NextResponse());

    /// <summary>The same from a text of its own, which need not be JSON.</summary>
    public void ReadBody(ReadOnlyMemory<byte> body)
    {
        var response = NextResponse();
        if (body.Span.Trim(" \t\r\n"u8).IsEmpty)
            return;
        try
        {
            var json = new Cursor(body, skipsComments: true);
            json.Read();
            Read(ref json, response);
            json.Read();
        }
        catch (JsonException error)
        {
            Spoil(response, JsonSyntax.Describe(error, firstLine: 1));
        }
    }

    private static int? LengthInExt(ref Cursor json, string[] fields)
    {
        if (!json.Expect(JsonTokenType.StartObject, "an object"))
            return null;
        int? own = null;
        int? nested = null;
        var seen = 0;
        while (json.NextField(fields, ref seen))
        {
            if (json.Field == "duration")
                own = json.Whole();
            else
                nested = LengthInExt(ref json, json.Field == "prebid" ? PrebidFields : VideoFields);
        }

        return nested > 0 ? nested : own;
    }

    /// <summary>One name stands for a list of itself. Nulls and empty names are left out.</summary>
    private static Label[] ReadLabels(ref Cursor json, NameCache<Label[]> cache)
    {
        if (json.Token != JsonTokenType.StartArray)
            return cache.Read(ref json) ?? [];
        Label[]? first = null;
        List<Label>? several = null;
        while (json.NextItem())
        {
            if (json.Token == JsonTokenType.Null || cache.Read(ref json) is not { } next)
                continue;
            if (first is null)
            {
                first = next;
                continue;
            }

            several ??= [.. first];
            several.AddRange(next);
        }

        return several?.ToArray() ?? first ?? [];
    }

    private Response NextResponse()
    {
        _responses++;
        return new Response(_responses - 1);
    }

    private void Read(ref Cursor json, Response response)
    {
        if (json.Token == JsonTokenType.Null)
            return;
        if (json.Token != JsonTokenType.StartObject)
        {
            json.Skip();
            Spoil(response, "the response must be an object");
            return;
        }

        var seen = 0;
        while (json.NextField(ResponseFields, ref seen))
        {
            var earlier = json.TakeFault();
            response.Fault ??= earlier;
            if (json.Field == "id")
                response.Id = json.Name();
            else if (json.Field == "bidid")
                response.BidId = json.Name();
            else if (json.Field == "cur")
                response.Currency = json.Name()?.Trim().ToUpperInvariant() ?? response.Currency;
            else if (json.Expect(JsonTokenType.StartArray, "a list"))
                ReadSeatBids(ref json, response);
        }

        var last = json.TakeFault();
        if ((response.Fault ?? last) is { } fault)
            Spoil(response, fault);
    }

    private void Spoil(Response response, string fault)
    {
        response.Fault = fault;
        if (response.Bids == 0)
            Add(new SeatBid(response, 0));
    }

    private void ReadSeatBids(ref Cursor json, Response response)
    {
        for (var index = 0; json.NextItem(); index++)
        {
            if (json.Token == JsonTokenType.Null)
                continue;
            var seatBid = new SeatBid(response, index);
            if (json.Token == JsonTokenType.StartObject)
                ReadSeatBid(ref json, seatBid);
            else
                seatBid.Fault = NoObject(ref json, "a seatbid");
            if (seatBid is { Fault: not null, Bids: 0 })
                Add(seatBid);
        }
    }

    private void ReadSeatBid(ref Cursor json, SeatBid seatBid)
    {
        var seen = 0;
        while (json.NextField(SeatBidFields, ref seen))
        {
            KeepFault(ref json, seatBid);
            if (json.Field == "seat")
                seatBid.Seat = json.Name();
            else if (json.Field == "group")
                seatBid.IsAllOrNone = json.Whole() == 1;
            else if (json.Expect(JsonTokenType.StartArray, "a list"))
                ReadBids(ref json, seatBid);
        }

        KeepFault(ref json, seatBid);

        static void KeepFault(ref Cursor json, SeatBid seatBid)
        {
            var fault = json.TakeFault();
            seatBid.Fault ??= fault;
        }
    }

    private static string NoObject(ref Cursor json, string what)
    {
        json.Skip();
        return $"{what} must be an object";
    }

    private void ReadBids(ref Cursor json, SeatBid seatBid)
    {
        while (json.NextItem())
        {
            var bid = Add(seatBid);
            bid.Fault = json.Token == JsonTokenType.StartObject ? ReadBid(ref json, bid) : NoObject(ref json, "a bid");
        }
    }

    private Bid Add(SeatBid seatBid)
    {
        if (Bids.Count == PodLimits.Bids)
            throw new InvalidAuctionException(
                null,
                "responses",
                $"is past the limit of {Wording.Count(PodLimits.Bids, "bid")}"
            );
        Bids.Add(new Bid(seatBid, seatBid.Bids, seatBid.Response.Bids));
        seatBid.Bids++;
        seatBid.Response.Bids++;
        return Bids[^1];
    }

    /// <summary>Returns its first fault, if any.</summary>
    private string? ReadBid(ref Cursor json, Bid bid)
    {
        string? beforeExt = null;
        int? lengthInExt = null;
        var seen = 0;
        while (json.NextField(BidFields, ref seen))
        {
            if (json.Field != "ext")
            {
                ReadField(ref json, bid);
                continue;
            }

            // An ext may hold anything, so its faults are dropped.
            beforeExt ??= json.TakeFault();
            lengthInExt = LengthInExt(ref json, ExtFields);
            json.TakeFault();
        }

        // Many serialisers write 0 for a length that they don't have.
        if (bid.Seconds is null or 0)
            bid.Seconds = lengthInExt > 0 ? lengthInExt : null;
        var afterExt = json.TakeFault();
        return beforeExt ?? afterExt ?? (bid.Seconds < 0 ? "dur must be 0 or more" : null);
    }

    private void ReadField(ref Cursor json, Bid bid)
    {
        switch (json.Field)
        {
            case "id":
                bid.Id = json.Name();
                break;
            case "impid":
                bid.ImpId = _imps.Read(ref json);
                break;
            case "price":
                bid.Price = json.Number();
                break;
            case "adomain":
                bid.Domains = ReadLabels(ref json, _domains);
                break;
            case "cat":
                bid.Categories = ReadLabels(ref json, _categories);
                break;
            case "dur":
                bid.Seconds = json.Whole();
                break;
            case "crid":
                bid.CreativeId = json.RawName();
                break;
            case "adm":
                bid.Markup = json.Text();
                break;
            case "nurl":
                bid.WinNotice = json.Text();
                break;
            case "burl":
                bid.BillingNotice = json.Text();
                break;
            case "lurl":
                bid.LossNotice = json.Text();
                break;
            case "adid":
                bid.AdId = json.RawName();
                break;
            case "dealid":
                bid.DealId = json.Name();
                break;
            case "slotinpod":
                bid.SlotInPod = json.Whole();
                break;
            case "protocol":
                bid.Protocol = json.Whole();
                break;
            case "attr":
                bid.Attributes = json.Wholes();
                break;
            case "language":
                bid.Language = json.Name();
                break;
            case "bundle":
                bid.Bundle = json.Name();
                break;
            case "cattax":
                bid.Taxonomy = json.Whole();
                break;
            default:
                throw new UnreachableException($"{json.Field} has no reader");
        }
    }
}
