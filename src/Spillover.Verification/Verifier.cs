namespace Spillover.Verification;

/// <summary>
/// Holds a record to what its outcome claims, without the engine's solver or its arithmetic. Safe to call from many
/// threads.
/// </summary>
public static class Verifier
{
    private static readonly TimeSpan DefaultLimit = TimeSpan.FromSeconds(10);

    /// <summary>Checks the rules, the click rates and sums, that no slate is better, and each price.</summary>
    /// <param name="record">An auction with its <see cref="Auction.Outcome"/>.</param>
    /// <param name="timeLimit">The time for all of its searches. By default 10 seconds.</param>
    /// <param name="cancellationToken">Abandons the work.</param>
    /// <exception cref="InvalidAuctionException">
    /// It is no valid record, or lacks the values of the model file that its outcome names.
    /// </exception>
    public static VerificationReport Verify(
        Auction record,
        TimeSpan? timeLimit = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(record);
        var outcome = RecordedOutcome.Of(record);
        if (record.ModelHash is not null)
            RequireModelFile(record, outcome);
        Auctioneer.Check(record);

        var allocator = outcome.Allocator ?? record.Allocator?.Name ?? (record.Slates.IsDefault ? null : "listed");
        var isListed = string.Equals(allocator, "listed", StringComparison.OrdinalIgnoreCase);
        var bill = new Bill(new Page(record, isListed), outcome);
        if (!PageCheck.SlateObeysRules(bill))
            return bill.Report();
        if (!PageCheck.ClickRatesHold(bill))
            RequireModelFile(record, outcome);
        PageCheck.CheckSums(bill);
        PageCheck.CheckTruthful(bill);
        if (outcome.Explored == true)
        {
            ExploredCheck.Check(bill, usual => Verify(usual, timeLimit, cancellationToken));
            return bill.Report();
        }

        var pricesNeedSearch = PriceCheck.NeedsSearch(bill);

        var searcher = new Searcher(bill.Page, bill.Rules, new Clock(timeLimit ?? DefaultLimit, cancellationToken));
        var unsettled = "that no slate is better";
        try
        {
            var slateHolds = SlateCheck.Holds(bill, searcher);
            unsettled = "every price";
            if (slateHolds && pricesNeedSearch)
                OwnerPrices.CheckAll(bill, searcher);
        }
        catch (TimeoutException)
        {
            bill.Reason = $"The time limit struck before the search could prove {unsettled}.";
        }

        return bill.Report();
    }

    /// <summary>A right bill looks wrong with the values of another model file, or of none.</summary>
    private static void RequireModelFile(Auction record, RecordedOutcome outcome)
    {
        if (outcome.Model is null || outcome.Model == record.ModelHash)
            return;
        var filledFrom = record.ModelHash is null ? "none" : Wording.Quote(record.ModelHash);
        throw new InvalidAuctionException(
            record.Id,
            "outcome.model",
            $"names the model file {Wording.Quote(outcome.Model)}, but the auction has the values of {filledFrom}; "
                + "give the file whose SHA-256 begins so as --model"
        );
    }
}
