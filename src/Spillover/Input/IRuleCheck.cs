namespace Spillover.Input;

/// <summary>What a rule says of its own value, before an auction is compiled.</summary>
internal interface IRuleCheck
{
    /// <summary>Notes a value that is out of range.</summary>
    void Check(Rules rules, Faults faults);

    /// <summary>A warning if the rule is given but probably doesn't do what was meant. The auction has ads.</summary>
    AuctionWarning? Warn(Rules rules, Auction auction, NameIndex names);
}
