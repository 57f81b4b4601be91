namespace Spillover.Allocation.Exact.Model;

/// <summary>The parts that only save time. The solver is exact without any of them.</summary>
[Flags]
internal enum Device : long
{
    None = 0,
    Shortlist = 1L << 0,
    ValueMakesUp = 1L << 1,
    PassedOver = 1L << 3,
    InOrder = 1L << 6,
    Transpositions = 1L << 7,
    Repairs = 1L << 9,
    Mends = 1L << 10,
    Hints = 1L << 11,
    QuickScore = 1L << 12,
    FirstGuess = 1L << 13,
    ChainFit = 1L << 14,
    WarmStart = 1L << 15,
    Tuples = 1L << 18,
    Diagram = 1L << 19,
    ContinuationStep = 1L << 20,
    ContinuationFullWindow = 1L << 21,
    ContinuationWindow = 1L << 22,
    PageChords = 1L << 23,
    WindowChords = 1L << 24,
    Discounts = 1L << 25,
    FinerGrids = 1L << 26,
    SievedLines = 1L << 27,
    Stretches = 1L << 29,
    Sets = 1L << 30,
    Flows = 1L << 31,
    Splits = 1L << 32,
    DeepFinish = 1L << 33,
    BestFirst = 1L << 34,
}
