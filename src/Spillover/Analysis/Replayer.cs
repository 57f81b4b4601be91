using System.Collections.Immutable;

namespace Spillover.Analysis;

/// <summary>Runs an auction under a comparison's mechanisms, and holds rank to its log where that matters.</summary>
/// <param name="mechanisms">The baseline first.</param>
/// <param name="prefersLog">Whether a record's outcome may take the place of the baseline's.</param>
/// <param name="cancellation">Abandons the work.</param>
internal sealed class Replayer(ImmutableArray<Mechanism> mechanisms, bool prefersLog, CancellationToken cancellation)
{
    private readonly bool _needsLog = mechanisms.Any(mechanism => mechanism.IsLogged);

    public ImmutableArray<Outcome> Replay(Auction auction)
    {
        Outcome Run(Mechanism mechanism) => Auctioneer.Run(mechanism.Apply(auction), cancellation);
        if (!_needsLog && !mechanisms[0].IsRank)
            return Variants.AddTo([.. mechanisms.Select(Run)], auction);

        var ranked = Run(Mechanism.Rank);
        var logged = Logged(auction, ranked);
        var check = RankCheck.Of(auction, ranked, logged, cancellation);
        var named = mechanisms.Select(mechanism =>
            mechanism.IsLogged ? logged!
            : mechanism.IsRank ? ranked
            : Run(mechanism)
        );

        // The variants take their clues from the first outcome, which is what the visitors saw.
        var mayBeBaseline = prefersLog && logged is not null;
        var all = Variants.AddTo(mayBeBaseline ? [logged!, .. named] : [.. named], auction);
        var outcomes = all[^mechanisms.Length..];
        return outcomes.SetItem(0, outcomes[0] with { Log = new LogReplay(mayBeBaseline ? all[0] : null, check) });
    }

    private Outcome? Logged(Auction auction, Outcome ranked)
    {
        if (auction.Outcome is null && !_needsLog)
            return null;

        try
        {
            return LogReplay.OutcomeOf(auction, ranked);
        }
        catch (InvalidAuctionException) when (!_needsLog && !prefersLog)
        {
            // Nobody asked for the log, so its faults stop nothing.
            return null;
        }
    }
}
