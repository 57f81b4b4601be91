namespace Spillover.Allocation.Exact;

/// <summary>
/// How the exact solver divides its work. No value here affects what is proved, only how fast, and which of several
/// tied slates is found. The usual values were chosen by timing the benchmark's workloads at 8 to 40 slots. Tests give
/// others, so that auctions small enough for exhaustive search take the paths that only large ones would. Work is in
/// nanoseconds, as counted and never as timed.
/// </summary>
internal sealed record Effort
{
    public static Effort Usual { get; } = new();

    /// <summary>The most kept ads that the shortlist compares an ad with, which keeps its cost linear.</summary>
    public int MostCompared { get; init; } = 512;

    /// <summary>
    /// Past this many classes, and so many more for each slot, the low-ranked ads share merged classes.
    /// </summary>
    public int MostClasses { get; init; } = 128;

    /// <inheritdoc cref="MostClasses"/>
    public int MoreClassesPerSlot { get; init; } = 4;

    /// <summary>How far back in its class a candidate looks for its chain.</summary>
    public int ChainReach { get; init; } = 32;

    /// <summary>
    /// So many different amounts of a budget are recognised as equal. Each further one counts as new.
    /// </summary>
    public int KnownAmounts { get; init; } = 16;

    /// <summary>
    /// The most work for each slot, over the square of the slots, that a table without chords may take.
    /// </summary>
    public double TupleWork { get; init; } = 12;

    /// <summary>With a window of 2, only pages of more slots than this get such a table.</summary>
    public int TupleSlots { get; init; } = 10;

    /// <summary>
    /// An envelope is replaced by its chords if it has more than this many lines for each of their points.
    /// </summary>
    public int LinesPerPoint { get; init; } = 2;

    /// <summary>The most entries of a table of chords.</summary>
    public int MostTableSize { get; init; } = 1 << 22;

    /// <summary>
    /// A page without organic results gets a diagram if no more than this share of its slots can hold ads.
    /// </summary>
    public double DiagramShare { get; init; } = 0.5;

    /// <summary>
    /// The most nodes and edges in a layer of a diagram of level 0. Each level has four times as many.
    /// </summary>
    public int DiagramWidth { get; init; } = 2048;

    /// <summary>A grid over attention starts at 0 where its least is below this share of a good slate's.</summary>
    public double NearZero { get; init; } = 0.5;

    /// <summary>
    /// The main solve's first rounds of multipliers, for each slot of a short page. Longer pages get more.
    /// </summary>
    public double MainRounds { get; init; } = 1.7;

    /// <summary>The most work that those rounds may take on a short page.</summary>
    public double MainWork { get; init; } = 170_000;

    /// <summary>
    /// The same for a pivot, which starts from good multipliers, for each slot past <see cref="ShortPage"/>.
    /// </summary>
    public double PivotRounds { get; init; } = 0.4;

    /// <summary>A pivot's first rounds over a diagram, for each ad that the page can hold.</summary>
    public double DiagramPivotRounds { get; init; } = 1;

    /// <summary>The slots of a short page.</summary>
    public double ShortPage { get; init; } = 10;

    public int MostRounds { get; init; } = 2000;

    /// <summary>The rounds that a branch gets at a time, in the depth-first search.</summary>
    public int BranchRounds { get; init; } = 10;

    /// <summary>The turns of the best-first search, before the depth-first one takes over.</summary>
    public int BestFirstTurns { get; init; } = 6;

    /// <summary>The turns after which the grids get finer.</summary>
    public int TurnsPerLevel { get; init; } = 3;

    /// <summary>The work of a search against that of the next turn's rounds.</summary>
    public double SearchShare { get; init; } = 6;

    /// <summary>The work of each turn against that of the last.</summary>
    public double Growth { get; init; } = 3;

    /// <summary>The nodes for each slot that any search gets on top.</summary>
    public int NodesPerSlot { get; init; } = 3;

    /// <summary>
    /// The first floor of a best-first search lies this share of a slot's mean score under the bound.
    /// </summary>
    public double FirstFloorDrop { get; init; } = 0.3;

    /// <summary>Each further floor lies so many times as far under it.</summary>
    public double FloorDropGrowth { get; init; } = 3;

    /// <summary>The beam's share of a search's nodes.</summary>
    public double BeamShare { get; init; } = 0.3;

    /// <summary>The most branches that a best-first search lists: more than there are candidates.</summary>
    public int MostBranches { get; init; } = 1 << 21;

    /// <summary>So many branches are kept in order by insertion. More are sorted afterwards.</summary>
    public int SortedAsListed { get; init; } = 32;

    /// <summary>The most prefixes that the search remembers, a power of two that is several times the slots.</summary>
    public int MostRemembered { get; init; } = 1 << 21;

    /// <summary>Local search starts after so much work.</summary>
    public double WanderWork { get; init; } = 3e6;

    /// <summary>It then takes this share of the work.</summary>
    public double WanderShare { get; init; } = 0.5;

    /// <summary>It compares a slate with that of moves / (slots × this) moves ago.</summary>
    public int WanderPasses { get; init; } = 20;

    /// <summary>Where between the weights of two neighbouring slots the first guess at a multiplier lies.</summary>
    public double GuessMix { get; init; } = 0.4;

    /// <summary>A short run's step, as a share of the optimality gap.</summary>
    public double Pace { get; init; } = 0.5;

    /// <summary>How much of its last direction a short run keeps.</summary>
    public double Momentum { get; init; } = 0.4;

    /// <summary>The rounds from which a run is long, and averages its directions.</summary>
    public int AveragingFrom { get; init; } = 150;

    /// <summary>A long run's first step.</summary>
    public double AveragedPace { get; init; } = 0.1;

    /// <summary>The newest excess's share of a long run's direction, times the root of its rounds.</summary>
    public double Freshness { get; init; } = 0.6;

    /// <summary>Steps shrink by this factor after some rounds without a lower bound.</summary>
    public double Slowing { get; init; } = 0.6;

    /// <summary>Those rounds, at least, in a short run.</summary>
    public int Patience { get; init; } = 3;

    /// <summary>Those rounds in a long run.</summary>
    public int AveragedPatience { get; init; } = 8;

    /// <summary>Whether an auction that a search over sets can solve gets one.</summary>
    public bool UsesSets { get; init; } = true;

    /// <summary>That search's first rounds of multipliers. A pivot gets a third as many.</summary>
    public double SetRounds { get; init; } = 60;

    /// <summary>Its first nodes.</summary>
    public int SetNodes { get; init; } = 8000;

    /// <summary>How much longer than a short page a page is; 1 at least.</summary>
    public double LengthOf(int slots) => Math.Max(1, slots / ShortPage);
}
