using System.Text.Json;
using System.Text.Json.Nodes;
using Spillover.Verification;

namespace Spillover.Tests.Support;

internal static class Records
{
    public static Auction RecordOf(Auction auction) => auction.WithOutcome(Run(auction));

    /// <summary>With so much time that the verdict doesn't depend on the machine.</summary>
    public static VerificationReport Verify(Auction record) =>
        Verifier.Verify(record, TimeSpan.FromMinutes(5), Cancellation);

    public static void AssertConfirmed(Auction record)
    {
        var report = Verify(record);
        var messages = report.Faults.Select(fault => fault.Message).Append(report.Reason);
        Assert.True(report.Verdict == Verdict.Confirmed, string.Join(' ', messages));
    }

    /// <summary>The record with its outcome changed.</summary>
    public static Auction Forged(this Auction record, Action<JsonNode> change)
    {
        var outcome = JsonNode.Parse(record.Outcome.Value.GetRawText());
        change(outcome);
        return record with { Outcome = JsonElement.Parse(outcome.ToJsonString()) };
    }

    /// <summary>The record with another price in a slot, from 0, and no revenue that would give that away.</summary>
    public static Auction WithPrice(this Auction record, int slot, decimal price) =>
        record.Forged(outcome =>
        {
            outcome["slots"][slot]["price"] = price;
            outcome["revenue"] = null;
        });
}
