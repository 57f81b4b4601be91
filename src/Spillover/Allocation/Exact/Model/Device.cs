namespace Spillover.Allocation.Exact.Model;

/// <summary>
/// The parts that only save time. The solver is exact without any of them. Each stays only as long as the benchmark
/// <c>devices</c> shows that it earns its lines, and docs/solver.md has what it gains.
/// </summary>
[Flags]
internal enum Device
{
    None = 0,

    // Cuts.
    Shortlist = 1 << 0,
    ValueMakesUp = 1 << 1,
    PassedOver = 1 << 2,
    InOrder = 1 << 3,
    Neighbours = 1 << 4,
    Transpositions = 1 << 5,

    // Heuristics.
    Repairs = 1 << 6,
    Mends = 1 << 7,
    Hints = 1 << 8,
    QuickScore = 1 << 9,
    FirstGuess = 1 << 10,
    ChainFit = 1 << 11,
    WarmStart = 1 << 12,

    // Relaxations. Where a table is off, one that counts ads takes its place, and in the end a diagram.
    Tuples = 1 << 13,
    Diagram = 1 << 14,
    ContinuationStep = 1 << 15,
    ContinuationWindow = 1 << 16,
    ContinuationFullWindow = 1 << 17,
    WindowChords = 1 << 18,
    FullWindowChords = 1 << 19,
    Discounts = 1 << 20,
    FinerGrids = 1 << 21,
    SievedLines = 1 << 22,
    Stretches = 1 << 23,
    WindowPages = 1 << 24,
    CascadePages = 1 << 25,

    // Searches.
    Sets = 1 << 26,
    Flows = 1 << 27,
    Splits = 1 << 28,
    BestFirst = 1 << 29,
    SharedBound = 1 << 30,
}
