using Spillover.Analysis;
using Spillover.Compilation;
using Spillover.Input;

namespace Spillover.Constraints;

/// <summary>
/// One of the <see cref="Rules"/>, stated once. It compiles to a <see cref="Constraint"/>, which is all that the
/// solvers, the integer program and explanations ever see of it.
/// </summary>
/// <param name="name">Its field in the JSON format.</param>
/// <param name="reason">What an explanation says of an ad that it keeps out.</param>
internal abstract class Rule(string name, ReasonKind reason) : IRuleCheck
{
    protected const string NeighboursAreOneApart =
        "at 1, since neighbours are 1 apart; 2 keeps them from being neighbours";

    public ReasonKind Reason => reason;

    public virtual string Path => $"rules.{name}";

    public abstract void Check(Rules rules, Faults faults);

    public abstract AuctionWarning? Warn(Rules rules, Auction auction, NameIndex names);

    /// <summary>Null if the rule is not given.</summary>
    public abstract Constraint? Compile(Rules rules, Market market);

    protected void CheckAtLeast(int least, decimal? value, Faults faults)
    {
        if (value < least)
            faults.Add(Path, $"must be {least} or more, not {value}");
    }

    protected AuctionWarning NoEffect(string cause) => WarningSearch.NoEffect(Path, cause);
}
