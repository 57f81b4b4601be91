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
    Transpositions = 1 << 4,

    // Heuristics.
    Repairs = 1 << 5,
    Mends = 1 << 6,
    Hints = 1 << 7,
    QuickScore = 1 << 8,
    FirstGuess = 1 << 9,
    ChainFit = 1 << 10,
    WarmStart = 1 << 11,

    // Relaxations. Where a table is off, a diagram takes its place.
    Tuples = 1 << 12,
    Diagram = 1 << 13,
    ContinuationStep = 1 << 14,
    ContinuationWindow = 1 << 15,
    ContinuationFullWindow = 1 << 16,
    WindowChords = 1 << 17,
    FullWindowChords = 1 << 18,
    Discounts = 1 << 19,
    FinerGrids = 1 << 20,
    SievedLines = 1 << 21,
    Stretches = 1 << 22,
    WindowPages = 1 << 23,
    CascadePages = 1 << 24,

    // Searches.
    Sets = 1 << 25,
    Flows = 1 << 26,
    Splits = 1 << 27,
    BestFirst = 1 << 28,
}
