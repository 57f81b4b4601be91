namespace Spillover.Verification;

/// <summary>Checks that no slate is better than the outcome allows.</summary>
internal static class SlateCheck
{
    /// <summary>What optimal, upperBound and guarantee promise: no slate passes them by more than this share.</summary>
    private const double Tolerance = 1e-9;

    /// <exception cref="TimeoutException">The time is up, and no such slate was found.</exception>
    public static bool Holds(Bill bill, Searcher searcher)
    {
        if (bill.Allocator == "rank" && !RankCheck.SlateHolds(bill))
            return false;

        var score = bill.Score;
        if (StrongestClaim(bill, score) is not { } claim)
            return true;

        var values = bill.Page.Values();
        var goal = new Goal(floor: claim.Most * (1 + Tolerance));
        try
        {
            searcher.Find(values, goal);
        }
        catch (TimeoutException) when (goal.Found is not null)
        {
            bill.Reason = "The time limit struck, so there may be a still better slate.";
        }

        if (goal.Found is not { } better)
            return true;
        var message =
            $"The outcome says that {claim.Words}. It showed {bill.Describe(bill.Slate)}, which is worth "
            + $"{Bill.Number(score)}. A page with {bill.Describe(better)} obeys the same rules, and is worth "
            + $"{Bill.Number(bill.Page.Score(better, values))}.";
        bill.Add(new BillFault(FaultKind.Slate, message) { BetterSlate = [.. better.Select(bill.Page.IdOf)] });
        return false;
    }

    private static Claim? StrongestClaim(Bill bill, double score)
    {
        var claim = new Claim(double.PositiveInfinity, "");
        if (bill.Outcome.UpperBound is { } bound)
            claim = new Claim(bound, $"no page can be worth more than {Bill.Number(bound)}");
        if (bill.Outcome.Guarantee is { } share and > 0 && score / share < claim.Most)
            claim = new Claim(score / share, $"its page is worth {Bill.Number(share)} of the best, or more");
        if (bill.ClaimsOptimal && score <= claim.Most * (1 + Tolerance))
            claim = new Claim(score, "its page is the best");
        return double.IsPositiveInfinity(claim.Most) ? null : claim;
    }

    /// <summary>The most that an outcome allows any slate to score, and how it says so.</summary>
    private sealed record Claim(double Most, string Words);
}
