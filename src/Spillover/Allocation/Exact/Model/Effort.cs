namespace Spillover.Allocation.Exact.Model;

/// <summary>
/// How the exact solver divides its work. No value here affects what is proved, only how fast, and which of several
/// tied slates is found. The usual values were chosen by timing the benchmark's workloads at 8 to 40 slots. Tests give
/// others, so that auctions small enough for exhaustive search take the paths that only large ones would. Work is in
/// nanoseconds, as counted and never as timed.
/// </summary>
internal sealed record Effort
{
    /// <summary>The limits of a region, which have a bit each in a 32-bit mask.</summary>
    public const int MostLimits = 32;

    public static Effort Usual { get; } = new();

    /// <summary>For the benchmark that measures what each device is worth.</summary>
    public Device Without { get; init; }

    /// <summary>The most kept ads that the shortlist compares an ad with, which keeps its cost linear.</summary>
    public int MostCompared { get; init; } = 512;

    /// <summary>
    /// Past this many classes, and so many more for each slot, the low-ranked ads share merged classes.
    /// </summary>
    public int MostClasses { get; init; } = 128;

    /// <inheritdoc cref="MostClasses"/>
    public int MoreClassesPerSlot { get; init; } = 4;

    /// <summary>The most merged classes, 1 or more.</summary>
    public int MostMerged { get; init; } = 32;

    /// <summary>How far back in its class a candidate looks for its chain.</summary>
    public int ChainReach { get; init; } = 32;

    /// <summary>
    /// So many different amounts of a budget are recognised as equal. Each further one counts as new.
    /// </summary>
    public int KnownAmounts { get; init; } = 16;

    /// <summary>
    /// The most work for each slot, over the square of the slots, that a table without chords may take.
    /// </summary>
    public double TupleWork { get; init; } = 8;

    /// <summary>With a window of 2, only pages of more slots than this get such a table.</summary>
    public int TupleSlots { get; init; } = 10;

    /// <summary>A grid over attention that falls in a fixed ratio ends at this share of a good slate's least.</summary>
    public double GridReach { get; init; } = 0.7;

    /// <summary>
    /// Where a vector over the classes is longer than this, lines that can't be highest are left out.
    /// </summary>
    public int SievedStride { get; init; } = 32;

    /// <summary>So many lines go first, and set the height that the others must pass.</summary>
    public int FirstLines { get; init; } = 40;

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

    /// <summary>The work of the first search on a short page.</summary>
    public double FirstSearchWork { get; init; } = 200_000;

    /// <summary>The second turn may work as long as so many rounds on the coarsest grid.</summary>
    public double TurnRounds { get; init; } = 30;

    /// <summary>The work of each further turn against that of the last.</summary>
    public double Growth { get; init; } = 2;

    /// <summary>After so many turns, all search is depth first.</summary>
    public int BestFirstTurns { get; init; } = 6;

    /// <summary>The work of a best-first search against that of its turn's rounds.</summary>
    public double BestFirstShare { get; init; } = 1;

    /// <summary>The same for a depth-first search.</summary>
    public double DepthFirstShare { get; init; } = 10;

    /// <summary>A search is promising if it leaves less than this share of the optimality gap.</summary>
    public double Progress { get; init; } = 0.6;

    /// <summary>The most splits on the way to a region: no more than the limits have room for.</summary>
    public int MostSplits { get; init; } = MostLimits;

    /// <summary>
    /// A region is split only if the rest of its optimality gap is this many times the error of the chords.
    /// </summary>
    public double SplitOverError { get; init; } = 1;

    /// <summary>The share of its work that a search gets where a split on lengths is at hand.</summary>
    public double ShareBeforeSplit { get; init; } = 0.3;

    /// <summary>A grid is too coarse if its chords make up more than this share of the optimality gap.</summary>
    public double CoarseShare { get; init; } = 0.3;

    /// <summary>A search gets a finer grid only if its turn has the work to build that so many times.</summary>
    public double SearchBuilds { get; init; } = 1;

    /// <summary>The same for the rounds.</summary>
    public double RoundBuilds { get; init; } = 15;

    /// <summary>The nodes for each slot that any search gets on top.</summary>
    public int NodesPerSlot { get; init; } = 3;

    /// <summary>The most branches that a best-first search lists: more than there are candidates.</summary>
    public int MostBranches { get; init; } = 1 << 21;

    /// <summary>The most prefixes that the search remembers, a power of two that is several times the slots.</summary>
    public int MostRemembered { get; init; } = 1 << 21;

    /// <summary>Where between the weights of two neighbouring slots the first guess at a multiplier lies.</summary>
    public double GuessMix { get; init; } = 0.4;

    /// <summary>A bundle's first step would close this share of the optimality gap, if the bound were linear.</summary>
    public double FirstStep { get; init; } = 1;

    /// <summary>It is settled once a step promises less than this share of that gap.</summary>
    public double SettledShare { get; init; } = 0.02;

    /// <summary>Or less than this share of the error of the chords.</summary>
    public double SettledError { get; init; } = 0.02;

    /// <summary>In one of so many rounds, the relaxed slate is made a real one.</summary>
    public int RoundsPerRepair { get; init; } = 3;

    /// <summary>
    /// The most classes for a search over flows, whose program grows with their square. With more than half as many,
    /// the search over slots gets one more turn first.
    /// </summary>
    public int MostFlowClasses { get; init; } = 32;

    /// <summary>The most rows of its program, 2 or more. If it needs more, it gives up.</summary>
    public int MostFlowRows { get; init; } = 400;

    /// <summary>That search's first rounds of multipliers. A pivot gets a third as many.</summary>
    public double SetRounds { get; init; } = 24;

    /// <summary>So many lists of slots add to its bound. Further ones are only obeyed.</summary>
    public int MostSlotLists { get; init; } = 16;

    /// <summary>Its first nodes.</summary>
    public int SetNodes { get; init; } = 1000;

    /// <summary>The nodes of each further turn against those of the last.</summary>
    public double SetGrowth { get; init; } = 3;

    public bool Uses(Device device) => (device & Without) == 0;

    /// <summary>How much longer than a short page a page is; 1 at least.</summary>
    public double LengthOf(int slots) => Math.Max(1, slots / ShortPage);
}
