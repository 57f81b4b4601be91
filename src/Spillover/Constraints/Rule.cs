using Spillover.Analysis;
using Spillover.Compilation;
using Spillover.Input;

namespace Spillover.Constraints;

/// <summary>
/// One of the <see cref="Rules"/>, stated once. It compiles to a <see cref="Constraint"/>, which is all that the
/// solvers and the integer program ever see of it.
/// </summary>
/// <param name="reason">The kind of reason that an explanation gives for an ad that it keeps out.</param>
internal abstract class Rule(ReasonKind reason)
{
    protected const string NeighboursAreOneApart =
        "at 1, since neighbours are 1 apart; 2 keeps them from being neighbours";

    public ReasonKind Reason => reason;

    /// <summary>Null for one that the ads state, and not <see cref="Rules"/>.</summary>
    public abstract RuleField? Field { get; }

    public virtual string Path => Field!.Path;

    /// <summary>A warning if the rule is given but probably doesn't do what was meant. The auction has ads.</summary>
    public abstract AuctionWarning? Warn(Rules rules, Auction auction, NameIndex names);

    /// <summary>Null if the rule is not given.</summary>
    public abstract Constraint? Compile(Rules rules, Market market);

    /// <summary>Why it keeps an ad out, given the shown ads that are in the way. Those may be none.</summary>
    public abstract string Explain(Ad ad, string others);

    protected AuctionWarning NoEffect(string cause) => WarningSearch.NoEffect(Path, cause);
}
