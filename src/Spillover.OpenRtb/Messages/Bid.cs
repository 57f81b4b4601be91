using Spillover.OpenRtb.Reading;

namespace Spillover.OpenRtb.Messages;

// The fields of an object come in any order, so these are filled in as they are read. A Fault says why the object, and
// so each bid in it, is malformed.

internal sealed class Response(int index)
{
    public int Index => index;

    public string? Id { get; set; }

    public string? BidId { get; set; }

    public string Currency { get; set; } = Request.DefaultCurrency;

    public int Bids { get; set; }

    public string? Fault { get; set; }
}

internal sealed class SeatBid(Response response, int index)
{
    public Response Response => response;

    public int Index => index;

    public string? Seat { get; set; }

    public bool IsAllOrNone { get; set; }

    public int Bids { get; set; }

    public string? Fault { get; set; }
}

/// <param name="seatBid">Where it stands.</param>
/// <param name="inSeatBid">Its place there.</param>
/// <param name="inResponse">Its place among all bids of the response.</param>
internal sealed class Bid(SeatBid seatBid, int inSeatBid, int inResponse)
{
    public SeatBid SeatBid => seatBid;

    public Response Response => seatBid.Response;

    public BidName Name => new(Response.Index, inResponse, seatBid.Seat, Id, ImpId);

    public string Path => $"responses[{Response.Index}].seatbid[{seatBid.Index}].bid[{inSeatBid}]";

    public string? Id { get; set; }

    public string? ImpId { get; set; }

    public decimal? Price { get; set; }

    public string? DealId { get; set; }

    public RawText AdId { get; set; }

    public RawText CreativeId { get; set; }

    /// <summary>As <see cref="Names.Domain"/> gives them.</summary>
    public Label[] Domains { get; set; } = [];

    public Label[] Categories { get; set; } = [];

    public int? Taxonomy { get; set; }

    public string? Bundle { get; set; }

    public string? Language { get; set; }

    public int[] Attributes { get; set; } = [];

    public int? Protocol { get; set; }

    public int? Seconds { get; set; }

    public int? SlotInPod { get; set; }

    public RawText WinNotice { get; set; }

    public RawText BillingNotice { get; set; }

    public RawText LossNotice { get; set; }

    /// <summary>Whether its loss notice has the macro for the least bid that would have won.</summary>
    public bool AsksLeastToWin =>
        LossNotice.Decode()?.Contains("${AUCTION_MIN_TO_WIN}", StringComparison.Ordinal) == true;

    public RawText Markup { get; set; }

    public string? Fault { get; set; }

    /// <summary>Its pod, and its place among that pod's contenders, if it is one.</summary>
    public (int Pod, int Place)? Entry { get; set; }

    /// <summary>Why it may not win, once that is known.</summary>
    public Verdict? Rejection { get; set; }
}

/// <summary>Why a bid lost.</summary>
internal sealed record Verdict(LossCode Code, string Reason);
