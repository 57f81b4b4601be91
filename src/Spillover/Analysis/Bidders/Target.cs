namespace Spillover.Analysis.Bidders;

/// <summary>What some automatic bidders aim at, in the first auctions of a sample. They share one factor.</summary>
/// <param name="Aim">To spend, or a return.</param>
/// <param name="Owners">Each with the highest factor that it may have.</param>
/// <param name="Budget">The most that they spend; infinite for none.</param>
/// <param name="Logged">What they get under the baseline at the logged bids.</param>
internal sealed record Target(Aim Aim, (int Owner, double Limit)[] Owners, double Budget, Gain Logged)
{
    public double Limit { get; } = Owners.Max(owner => owner.Limit);

    /// <summary>The share of the logged return that they keep.</summary>
    public double ShareOfReturn { get; init; } = 1;

    /// <summary>The most that they spend for each unit of worth; null where they keep no return.</summary>
    public double? SpendOfWorth =>
        Aim == Aim.Return && Logged.Spend > 0 ? Logged.Spend / Logged.Worth / ShareOfReturn : null;

    /// <summary>The most that they would spend on what they get.</summary>
    public double Allowed(Gain gain) => SpendOfWorth is { } rate ? Math.Clamp(rate * gain.Worth, 0, Budget) : Budget;
}
