namespace Spillover.OpenRtb;

/// <summary>OpenRTB's loss reasons, as far as they are given here.</summary>
public enum LossCode
{
    /// <summary>It won.</summary>
    None = 0,

    /// <summary>It is malformed, names no imp of the request, or needs a rate of exchange that isn't known.</summary>
    InvalidResponse = 3,

    /// <summary>Its deal isn't one of the imp's, or it has none in a private auction.</summary>
    InvalidDeal = 4,

    /// <summary>Its response's id isn't the request's, under <see cref="PodOptions.StrictIds"/>.</summary>
    InvalidAuctionId = 5,

    /// <summary>It has no price.</summary>
    MissingPrice = 9,

    /// <summary>It is under the floor.</summary>
    BelowFloor = 100,

    /// <summary>It is under its deal's floor.</summary>
    BelowDealFloor = 101,

    /// <summary>It took part, and the pod is without it.</summary>
    Outbid = 102,

    /// <summary>It was left out under <see cref="PodOptions.PreferDeals"/>, for a deal's sake.</summary>
    LostToDeal = 103,

    /// <summary>Its seat may not bid.</summary>
    SeatBlocked = 104,

    /// <summary>Its protocol or its length isn't allowed.</summary>
    WrongFormat = 204,

    /// <summary>Its domain is blocked, or is a winner's.</summary>
    AdvertiserExcluded = 205,

    /// <summary>Its app is blocked.</summary>
    AppExcluded = 206,

    /// <summary>Its language isn't allowed.</summary>
    LanguageExcluded = 208,

    /// <summary>Its category isn't allowed, or is a winner's.</summary>
    CategoryExcluded = 209,

    /// <summary>One of its attributes is blocked.</summary>
    AttributeExcluded = 210,

    /// <summary>Its deal doesn't allow its domain.</summary>
    NotAllowedInDeal = 213,

    /// <summary>It may win only together with its seat's other bids. This code is our own.</summary>
    AllOrNone = 501,
}
