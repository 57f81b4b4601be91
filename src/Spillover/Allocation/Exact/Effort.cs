namespace Spillover.Allocation.Exact;

/// <summary>
/// How the exact solver divides its work. No value here affects what is proved, only how fast. They were chosen by timing the
/// benchmark's workloads at 8 to 40 slots.
/// </summary>
internal static class Effort
{
    /// <summary>Rounds of prices for each slot, which pages of over 10 slots get more of. A pivot starts from good prices, and on such short pages takes none.</summary>
    public const double MainRounds = 1.7, PivotRounds = 0.4, FreeSlots = 10;

    /// <summary>The most nanoseconds that the main solve of a short page spends on prices before it first searches.</summary>
    public const double MainWork = 170_000;

    /// <summary>The work of a search against that of the next turn's rounds, and of each turn against the last.</summary>
    public const double SearchShare = 6, Growth = 3;

    public const int BestFirstTurns = 6, TurnsPerLevel = 3, MostRounds = 2000, NodesPerSlot = 3;

    /// <summary>The first floor of a best-first search lies this share of a slot's mean welfare below the bound.</summary>
    public const double FirstDepth = 0.3, DepthGrowth = 3;

    /// <summary>The beam's share of a search's nodes.</summary>
    public const double BeamShare = 0.3;

    /// <summary>A prefix is split once a turn leaves more than this share of its gap.</summary>
    public const double Progress = 0.7;

    public const int BranchRounds = 10;

    /// <summary>Local search starts after so many nanoseconds, and then takes this share of the work.</summary>
    public const double WanderWork = 3e6, WanderShare = 0.5;

    /// <summary>Its memory is its moves over this many for each slot.</summary>
    public const int WanderPasses = 20;

    /// <summary>Where between the weights of two neighbouring slots the first guess at a price lies.</summary>
    public const double GuessMix = 0.4;

    /// <summary>A short run's step as a share of the gap, and how much of the last direction it keeps.</summary>
    public const double Pace = 0.5, Momentum = 0.4;

    /// <summary>A long run's first step, and the newest excess's share of its direction times the root of its rounds.</summary>
    public const double AveragedPace = 0.1, Freshness = 0.6;

    /// <summary>Steps shrink by this factor after so many rounds without a lower bound.</summary>
    public const double Slowing = 0.6;
    public const int Patience = 3, AveragedPatience = 8;

    /// <summary>The rounds from which a run is long.</summary>
    public const int AveragingFrom = 150;

    /// <summary>A grid over attention starts at 0 where its least is below this share of a good slate's.</summary>
    public const double NearZero = 0.5;

    /// <summary>The most nanoseconds for each slot, over the square of the slots, that a table without chords may take.</summary>
    public const double TupleWork = 12;
}
