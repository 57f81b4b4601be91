namespace Spillover.Allocation.Exact.Model;

/// <summary>
/// The sizes and amounts of work at which the exact solver changes its path. No value here affects what is proved, only
/// how fast, and which of several tied slates is found. Each is here so that a test can shrink it, and send an auction
/// that is small enough for exhaustive search down the path of a large one. Work is in nanoseconds, as counted and
/// never as timed. <see cref="Device"/> says what each path gains.
/// </summary>
internal sealed record Effort
{
    public static Effort Usual { get; } = new();

    /// <summary>The devices that are switched off.</summary>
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
    /// So many different amounts of a knapsack are recognised as equal. Each further one counts as new.
    /// </summary>
    public int KnownAmounts { get; init; } = 16;

    /// <summary>
    /// The most work for each slot, over the square of the slots, that a table without chords may take.
    /// </summary>
    public double TupleWork { get; init; } = 8;

    /// <summary>With a window of 2, only pages of more slots than this get such a table.</summary>
    public int TupleSlots { get; init; } = 10;

    /// <summary>
    /// Where a vector over the classes is longer than this, lines that can't be highest are left out.
    /// </summary>
    public int SievedStride { get; init; } = 32;

    /// <summary>So many lines go first, and set the height that the others must pass.</summary>
    public int FirstLines { get; init; } = 40;

    /// <summary>The most entries of a table of chords.</summary>
    public int MostTableSize { get; init; } = 1 << 22;

    /// <summary>
    /// Without organic results, the relaxation counts ads if no more than this share of the slots can hold them.
    /// </summary>
    public double DiagramShare { get; init; } = 0.5;

    /// <summary>
    /// The most nodes and edges in a layer of a diagram of level 0. Each level has four times as many.
    /// </summary>
    public int DiagramWidth { get; init; } = 2048;

    /// <summary>
    /// The most work for each slot that a page table may take at level 0, before a diagram takes its place. Each level
    /// allows four times as much.
    /// </summary>
    public double PageWork { get; init; } = 8000;

    /// <summary>
    /// The main solve's first rounds of multipliers, for each slot of a short page. Longer pages get more.
    /// </summary>
    public double MainRounds { get; init; } = 1.7;

    /// <summary>The work of the first search on a short page.</summary>
    public double FirstSearchWork { get; init; } = 200_000;

    /// <summary>
    /// The work of a pivot's search with the main solve's bound, against that of a solve with its own.
    /// </summary>
    public double SharedWork { get; init; } = 1;

    /// <summary>The second turn may work as long as so many rounds on the coarsest grid.</summary>
    public double TurnRounds { get; init; } = 30;

    /// <summary>After so many turns, all search is depth first.</summary>
    public int BestFirstTurns { get; init; } = 6;

    /// <summary>The work of a best-first search against that of its turn's rounds.</summary>
    public double BestFirstShare { get; init; } = 1;

    /// <summary>The same for a depth-first search.</summary>
    public double DepthFirstShare { get; init; } = 10;

    /// <summary>A search is promising if it leaves less than this share of the slack.</summary>
    public double Progress { get; init; } = 0.6;

    /// <summary>
    /// A region is split only if the rest of its slack is this many times the error of the chords.
    /// </summary>
    public double SplitOverError { get; init; } = 1;

    /// <summary>The nodes for each slot that any search gets on top.</summary>
    public int NodesPerSlot { get; init; } = 3;

    /// <summary>The most branches that a best-first search lists: more than there are candidates.</summary>
    public int MostBranches { get; init; } = 1 << 21;

    /// <summary>The most prefixes that the search remembers, a power of two that is several times the slots.</summary>
    public int MostRemembered { get; init; } = 1 << 21;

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

    /// <summary>The most kinds of items whose factors a search along layouts keeps in a table.</summary>
    public int MostTabledKinds { get; init; } = 200;

    /// <summary>The most steps and exposures of its first layouts. With more, it starts from less detail.</summary>
    public int FirstLayoutSize { get; init; } = 100_000;

    /// <summary>The same for any layouts.</summary>
    public int MostLayoutSize { get; init; } = 1 << 20;

    /// <summary>Layouts get finer only if a turn has so much work for each of their steps.</summary>
    public double WorkOfLayoutStep { get; init; } = 60;

    /// <summary>The work of its first search, which comes before any rounds of multipliers.</summary>
    public double FirstLayoutWork { get; init; } = 150_000;

    /// <summary>The work of each later search against that of its turn's rounds.</summary>
    public double LayoutSearchShare { get; init; } = 4;

    public bool Uses(Device device) => (device & Without) == 0;
}
