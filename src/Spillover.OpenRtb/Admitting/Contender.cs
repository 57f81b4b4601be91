using Spillover.OpenRtb.Messages;

namespace Spillover.OpenRtb.Admitting;

/// <summary>A bid that passed every check but perhaps the floor. Its amounts are in the auction's currency.</summary>
internal sealed class Contender(Bid bid, Imp imp)
{
    public Bid Bid => bid;

    public Imp Imp => imp;

    public required AuctionType Type { get; init; }

    /// <summary>What it competes at.</summary>
    public required decimal Amount { get; init; }

    public required decimal Floor { get; init; }

    /// <summary>The floor as it was given, if that was in the bid's own currency.</summary>
    public required decimal? FloorInOwnCurrency { get; init; }

    /// <summary>From the bid's currency to the auction's.</summary>
    public required Rate Rate { get; init; }

    public required int? Seconds { get; init; }

    public required Places Places { get; init; }

    public bool IsDeal => bid.DealId is not null;

    /// <summary>An amount in the bid's own currency. Its bid and its floor come back exactly.</summary>
    public decimal InOwnCurrency(decimal amount)
    {
        if (amount == Amount && Type != AuctionType.FixedPrice && bid.Rejection is null)
            return bid.Price!.Value;
        return amount == Floor && FloorInOwnCurrency is { } floor ? floor : Rate.Inverse.ConvertAndRound(amount);
    }
}
