using Spillover.Tables.Columns;

namespace Spillover.Tables.Auctions;

/// <summary>The columns of a table of auctions, by their place in <see cref="All"/>.</summary>
internal static class AuctionColumns
{
    public const int Id = 0;
    public const int Bid = 1;
    public const int Quality = 2;
    public const int Reserve = 3;
    public const int Duration = 4;
    public const int Continuation = 5;
    public const int Group = 6;
    public const int Advertiser = 7;
    public const int Meta = 8;
    public const int Name = 9;
    public const int Query = 10;
    public const int Currency = 11;
    public const int ReserveCurrency = 12;
    public const int Organic = 13;
    public const int Weight = 14;
    public const int Value = 15;
    public const int Slots = 16;
    public const int Tags = 17;
    public const int ShownSlot = 18;
    public const int ShownPrice = 19;

    // An account or a customer is not taken for the advertiser: a report has one, which would make every price the
    // reserve.
    public static readonly ColumnSpec[] All =
    [
        new(
            "id ad adId",
            "creativeId crid keywordId criterionId itemId productId listingId offerId docId propId sku asin",
            "adName creative keyword keywordText item product listing doc"
        )
        {
            IsRequired = true,
        },
        new("bid", "maxCpc cpcBid maxBid bidAmount bidPrice keywordBid currentBid cpmBid maxCpm", "cpc cpm")
        {
            IsRequired = true,
            Measure = Measure.Money,
        },
        new("quality", "pctr predictedCtr pClick", "ctr clickThroughRate") { Measure = Measure.Share },
        new("reserve", "floor bidFloor floorPrice priceFloor reservePrice minBid minCpc") { Measure = Measure.Money },
        new("duration", "dur adDuration videoDuration creativeDuration adLength videoLength")
        {
            Measure = Measure.Time,
        },
        new("continuation") { Measure = Measure.Share },
        new("group", "groupId categoryId", "category cat iabCategory"),
        new("advertiser", "advertiserId", "advertiserName adomain advertiserDomain"),
        new("meta"),
        new("auction auctionId", "requestId bidRequestId auctionName"),
        new("query", "searchTerm searchQuery queryText", "queryId qid"),
        new("currency", "cur ccy curr currencyCode bidCurrency währung devise moneda moeda valuta", "accountCurrency"),
        new("reserveCurrency", "bidFloorCur floorCurrency floorCur"),
        new("organic", "isOrganic"),
        new("weight") { Measure = Measure.Factor },
        new("value") { Measure = Measure.Money },
        new("slots"),
        new("tags", "tag"),
        new("shownSlot"),
        new("shownPrice") { Measure = Measure.Money },
    ];

    /// <summary>Those of the auction itself. What was shown and billed must not change how they are read.</summary>
    public static readonly int[] Numbers = [Bid, Quality, Reserve, Duration, Continuation, Weight, Value];
}
