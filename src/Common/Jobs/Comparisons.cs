using System.Collections.Immutable;
using Spillover.Analysis;

namespace Spillover.Common;

/// <summary>An auction with its outcome under each mechanism.</summary>
internal sealed record Replayed(Auction Auction, ImmutableArray<Outcome> Outcomes);

/// <summary>What a job that compares mechanisms needs beside <see cref="Comparison"/>.</summary>
internal static class Comparisons
{
    /// <summary>Of mechanisms by name, as in exact:gsp. One alone is held against the log, or else rank.</summary>
    /// <param name="names">With none, the default ones are compared.</param>
    /// <param name="refuse">Makes the exception for a message, which goes on from the name of the setting.</param>
    public static Comparison Of(IEnumerable<string> names, Func<string, Exception> refuse)
    {
        var named = names.Select(name => Parse(name, refuse)).ToList();
        var hasBaseline = named.Count > 1 || named.Contains(Mechanism.Logged);
        return hasBaseline ? new Comparison(named) : Comparison.AgainstLogOrRank(named);
    }

    /// <summary>
    /// Replays an auction, on any thread. Its warnings are those under every mechanism, since a setting that one
    /// allocator ignores may be meant for another.
    /// </summary>
    public static Done<Replayed> Work(this Comparison comparison, Auction auction, CancellationToken cancellation)
    {
        var outcomes = comparison.Replay(auction, cancellation);
        bool IsUnderAll(AuctionWarning warning) =>
            outcomes.All(outcome => outcome.Warnings.Any(other => other.Path == warning.Path));
        return new(new Replayed(auction, outcomes), [.. outcomes[0].Warnings.Where(IsUnderAll)]);
    }

    /// <summary>Null where the bidders are fixed and there is no table of advertisers, so that nobody reacts.</summary>
    public static Adaptation? Settle(
        this Comparison comparison,
        AdaptOptions bidders,
        CancellationToken cancellation
    ) => bidders.OnlyScenarios && bidders.Advertisers.IsDefault ? null : comparison.Adapt(bidders, cancellation);

    private static Mechanism Parse(string text, Func<string, Exception> refuse)
    {
        var parts = text.Split([':', '+', '/'], 2);
        var place = Find([.. Keywords.Allocators, $"{Mechanism.Logged}"], parts[0]);
        if (place == Allocator.All.Length)
            return parts.Length == 1
                ? Mechanism.Logged
                : throw refuse($"can't be {Wording.Quote(text)}: the log has its own prices");

        var allocator = Allocator.All[place];
        if (allocator == Allocator.Listed)
            throw refuse("can't be listed: a list has click rates of its own, and holds only for its bids");
        PricingRule? pricing = parts.Length == 1 ? null : (PricingRule)Find(Keywords.PricingRules, parts[1]);
        try
        {
            Auctioneer.Check(new Auction
            {
                Slots = [1],
                Ads = [],
                Allocator = allocator,
                Pricing = pricing,
            });
            return new Mechanism(allocator, pricing);
        }
        catch (InvalidAuctionException refusal)
        {
            throw refuse($"can't be {Wording.Quote(text)}: {refusal.Errors[0].Message}");
        }

        int Find(string[] choices, string word) =>
            Keywords.IfFound(Wording.Find(choices, word))
            ?? throw refuse($"can't have {Wording.Quote(word)}: {Wording.Advice(choices, word)}");
    }
}
