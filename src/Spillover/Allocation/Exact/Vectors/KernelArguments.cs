namespace Spillover.Allocation.Exact.Vectors;

/// <summary>
/// A blend of a row with itself: that from one place on, and a share of the way to that from another.
/// </summary>
internal readonly record struct Shift(int High, int Low, double Share);

/// <summary>At each point: the shifted row, less the penalty, plus the slope × the point.</summary>
internal readonly record struct ShiftedLine(Shift Shift, double Slope, double Penalty);

/// <summary>A candidate for a slot: what it adds at full attention, and where its class's vectors start.</summary>
internal readonly record struct Choice(double Worth, double Penalty, int Offset);

/// <summary>So many rows of a table, each so long, and so far from the start of the last.</summary>
internal readonly record struct Rows(int Count, int Length, int Step);
