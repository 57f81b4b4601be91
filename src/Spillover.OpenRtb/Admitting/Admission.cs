using Spillover.OpenRtb.Messages;

namespace Spillover.OpenRtb.Admitting;

/// <summary>Decides which bids may enter. One that fails several checks loses by the first.</summary>
internal sealed class Admission(Request request, PodOptions options, Warnings warnings)
{
    private static readonly Verdict UnderFloor = new(LossCode.BelowFloor, "it is under the floor");
    private static readonly Verdict UnderDealFloor = new(LossCode.BelowDealFloor, "it is under its deal's floor");

    private readonly Exchange _exchange = new(request, options.Rates);
    private readonly Screening _screening = new(request.Blocks, warnings);
    private Response? _lastWarnedOf;

    /// <summary>
    /// Sets the bid's rejection, if it has one. A bid that is only under its floor is a contender all the same, since
    /// it may ask what would have won.
    /// </summary>
    public Contender? Admit(Bid bid)
    {
        var imp = bid.ImpId is null ? null : request.Imps.GetValueOrDefault(bid.ImpId);
        var deal = bid.DealId is null ? null : imp?.Deals.GetValueOrDefault(bid.DealId);
        var hasOwnId = CheckId(bid.Response);
        bid.Rejection = Invalid(bid, imp, hasOwnId)
            ?? WrongDeal(bid, imp!, deal)
            ?? _screening.Objection(bid, imp!, deal);
        if (bid.Rejection is not null)
            return null;
        var seconds = LengthOf(bid, imp!);
        if (seconds is not null && imp!.Lengths?.Allow(seconds.Value) == false)
            return Reject(bid, new(LossCode.WrongFormat, $"a length of {seconds} s is not allowed"));
        return HoldToFloor(bid, imp!, deal, seconds);
    }

    private static Contender? Reject(Bid bid, Verdict verdict)
    {
        bid.Rejection = verdict;
        return null;
    }

    private static Verdict Malformed(string reason) => new(LossCode.InvalidResponse, reason);

    private static Verdict? WrongDeal(Bid bid, Imp imp, Deal? deal)
    {
        if (bid.DealId is not null && deal is null)
            return new(LossCode.InvalidDeal, $"the imp has no deal {Wording.Quote(bid.DealId)}");
        return deal is null && imp.IsPrivate
            ? new(LossCode.InvalidDeal, "it has no deal, and the auction is private")
            : null;
    }

    /// <summary>Whether a response counts as having the request's id.</summary>
    private bool CheckId(Response response)
    {
        if (response.Id == request.Id || options.StrictIds)
            return response.Id == request.Id;
        if (response != _lastWarnedOf && response.Fault is null)
            warnings.Add(
                WarningKind.Mismatch,
                $"responses[{response.Index}]",
                "id",
                "is not the request's; its bids still count"
            );
        _lastWarnedOf = response;
        return true;
    }

    private Verdict? Invalid(Bid bid, Imp? imp, bool hasOwnId)
    {
        if ((bid.Response.Fault ?? bid.SeatBid.Fault ?? bid.Fault) is { } fault)
            return Malformed(fault);
        if (imp is null)
            return Malformed(
                bid.ImpId is null ? "it has no impid" : $"the request has no imp {Wording.Quote(bid.ImpId)}"
            );
        if (bid.Price < 0)
            return Malformed("its price is negative");
        if (_exchange.From(bid.Response.Currency) is not { } rate)
            return _exchange.NoRate(bid.Response.Currency);
        if (bid.Price is not { } price)
            return new(LossCode.MissingPrice, "it has no price");
        if (price > Limits.Amount || rate.Convert(price) > Limits.Amount)
            return Malformed($"its price {Limits.AmountTooLarge}");
        if (!hasOwnId)
            return new(LossCode.InvalidAuctionId, "its response's id is not the request's");
        return bid.SeatBid is { IsAllOrNone: true, Bids: > 1 }
            ? new(LossCode.AllOrNone, "its seatbid must win all or none, which is not supported")
            : null;
    }

    private int? LengthOf(Bid bid, Imp imp)
    {
        if (bid.Seconds is not null || imp.Lengths is null)
            return bid.Seconds;
        var taken = imp.Lengths.Longest is null
            ? "its imp sets no longest length"
            : "the longest allowed length is taken";
        warnings.Add(WarningKind.MissingValue, bid, "dur", $"is missing, and {taken}");
        return imp.Lengths.Longest;
    }

    private Contender? HoldToFloor(Bid bid, Imp imp, Deal? deal, int? seconds)
    {
        var isDeals =
            deal is not null
            && (deal.Floors.For(seconds) is not null || (seconds is null && deal.Floors.DependOnLength));
        var floors = isDeals ? deal!.Floors : imp.Floors;
        var type = deal?.Type ?? imp.Type;
        if (seconds is null && floors.DependOnLength)
            return Reject(bid, new(LossCode.WrongFormat, "its floor depends on its length, which is unknown"));
        if (type == AuctionType.FixedPrice && !isDeals)
            return Reject(bid, new(LossCode.WrongFormat, $"its deal has no fixed price for a length of {seconds} s"));
        var floor = floors.For(seconds) ?? 0;
        if ((floor == 0 ? Rate.Same : _exchange.From(floors.Currency)) is not { } floorRate)
            return Reject(bid, _exchange.NoRate(floors.Currency));

        // In one currency, no conversion comes between a bid and its floor.
        var price = bid.Price!.Value;
        var rate = _exchange.From(bid.Response.Currency)!;
        var isOneCurrency = floors.Currency == bid.Response.Currency;
        if (isOneCurrency ? price < floor : rate.Convert(price) < floorRate.Convert(floor))
            bid.Rejection = isDeals ? UnderDealFloor : UnderFloor;
        var amount = rate.ConvertAndRound(price);
        var reserve = floorRate.ConvertAndRound(floor);
        if (bid.Rejection is null)
            reserve = Math.Min(reserve, amount);
        if (reserve > Limits.Amount)
            return null;
        return new Contender(bid, imp)
        {
            Type = type,
            Amount = type == AuctionType.FixedPrice ? reserve : amount,
            Floor = reserve,
            FloorInOwnCurrency = isOneCurrency ? floor : null,
            Rate = rate,
            Seconds = seconds,
            Places = PlacesOf(bid, imp),
        };
    }

    /// <summary>A fixed imp has its place. A dynamic one only offers it, to the bids that demand a place.</summary>
    private Places PlacesOf(Bid bid, Imp imp)
    {
        var demand = SlotInPod.PlacesOf(bid.SlotInPod);
        if (demand is null)
            warnings.Add(WarningKind.NoEffect, bid, "slotinpod", SlotInPod.Unknown);
        var wanted = demand ?? Places.Any;
        return imp.IsDynamic && wanted == Places.Any ? Places.Any : wanted & imp.Places;
    }
}
