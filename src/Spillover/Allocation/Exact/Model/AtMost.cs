using System.Diagnostics;

namespace Spillover.Allocation.Exact.Model;

/// <summary>
/// A link or an exposure that may be overrated, as those of a merged class are. A bound on the score may take it as it
/// is. A cut may only ask <see cref="IsNoMoreThan"/>, whose yes holds for the true number too. A plain double in a
/// cut is always exact.
/// </summary>
internal readonly struct AtMost(double bound)
{
    /// <summary>Only for bounds and heuristics.</summary>
    public double Bound => bound;

    public static AtMost operator *(double factor, AtMost number)
    {
        Debug.Assert(factor >= 0, "a negative factor would make a lower bound of it");
        return new(factor * number.Bound);
    }

    public bool IsNoMoreThan(double exact) => bound <= exact;
}

/// <summary>An <see cref="AtMost"/> for each class.</summary>
internal readonly ref struct AtMostByClass(ReadOnlySpan<double> bounds)
{
    /// <inheritdoc cref="AtMost.Bound"/>
    public ReadOnlySpan<double> Bounds { get; } = bounds;

    public AtMost this[int c] => new(Bounds[c]);
}
