using Spillover.Tables.Columns;

namespace Spillover.Tables.Logs;

/// <summary>The columns of a click log, by their place in <see cref="All"/>.</summary>
internal static class LogColumns
{
    public const int Page = 0;
    public const int Slot = 1;
    public const int AdId = 2;
    public const int Click = 3;
    public const int Query = 4;
    public const int Group = 5;
    public const int Impressions = 6;
    public const int Organic = 7;
    public const int Quality = 8;
    public const int Explored = 9;

    // Only where the user has named one of them, since many a table has a column called row.
    public const int Row = 10;
    public const int Column = 11;

    /// <summary>
    /// Whether page and slot are required shows only at the first row, so a header is known by the other two.
    /// </summary>
    public static ColumnSpec[] All(bool needsClicks, bool hasGrid) =>
        [
            new(
                "page pageId",
                "pageviewId searchId srchId serpId requestId auction auctionId listId slateId",
                "session sessionId sessId",
                "impressionId"
            ),
            new("slot", "slots slotId position positions pos adPosition displayPosition", "rank ranks")
            {
                IsRequired = !needsClicks && !hasGrid,
            },
            new(
                "ad adId",
                "ads adIds creativeId doc docs docId docIds document documentId item items itemId itemIds productId "
                    + "listingId propId sku asin",
                "product url urls urlId keywordId adName"
            )
            {
                IsRequired = true,
            },
            new("click clicked", "clicks isClick isClicked clickBool hasClick wasClicked clickCount", "event eventType")
            {
                IsRequired = needsClicks,
            },
            new("query", "queryText searchTerm searchQuery", "queryId qid"),
            new("group", "groups groupId categoryId", "category cat"),
            new("impressions", "impression impr imps impressionCount numImpressions", "views"),
            new("organic", "isOrganic"),
            // A column such as ctr is more often the rate that was observed.
            new("quality", "pctr predictedCtr pClick predictedClickRate estimatedCtr expectedCtr ectr clickProbability")
            {
                Measure = Measure.Share,
            },
            new("explored"),
            .. hasGrid ? [new("row"), new("column")] : Array.Empty<ColumnSpec>(),
        ];
}
