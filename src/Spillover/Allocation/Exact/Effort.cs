namespace Spillover.Allocation.Exact;

/// <summary>How the exact solver divides its work. No value here affects what is proved, only how fast.</summary>
internal static class Effort
{
    public const int FirstRounds = 1, SecondRounds = 6, MostRounds = 300;
    public const int TurnsPerLevel = 2, NodesPerSlot = 3;
    public const double Growth = 2.5, SearchShare = 2, FirstShareOfGap = 0.5;

    public const double GuessMix = 0.5, Pace = 1, Slowing = 0.6, Momentum = 0.5;
    public const int LeastStall = 3, StallsPerTurn = 12;

    public const int FirstWanderingTurn = 3, WanderPasses = 100;
    public const double WanderShare = 0.3;
}
