using System.Diagnostics;
using Spillover.Allocation.Exact.Model;
using Spillover.Runtime;

namespace Spillover.Allocation.Exact.Solving;

/// <summary>The best slate found so far in one solve.</summary>
internal sealed class Incumbent(int slots, Scratch scratch)
{
    private readonly int[] _shown = scratch.Dirty<int>(slots);
    private int _length;
    private double _scale;

    public double Score { get; private set; }

    /// <summary>A branch whose bound is no higher holds nothing that is better by more than the tolerance.</summary>
    public double Cutoff { get; private set; }

    /// <summary>Its candidates; the slots below them are empty.</summary>
    public ReadOnlySpan<int> Shown => _shown.AsSpan(0, _length);

    /// <summary>
    /// Starts from the empty slate. The tolerance is relative to the score, or to <paramref name="scale"/> if that is
    /// more.
    /// </summary>
    public void Reset(double scale)
    {
        _length = 0;
        _scale = scale;
        Score = 0;
        Cutoff = scale * Solution.Tolerance;
    }

    /// <summary>Whether a bound on all slates holds for this one, but for rounding.</summary>
    public bool IsWithin(double bound) => Score - bound <= Cutoff - Score + 1e-290;

    /// <summary>Takes the slate if it is better.</summary>
    public void Offer(Prefix prefix)
    {
        Debug.Assert(!prefix.IsRelaxed, "an incumbent is a real slate, at its true score");
        Offer(prefix.Shown, prefix.Score);
    }

    /// <inheritdoc cref="Offer(Prefix)"/>
    public void Offer(ReadOnlySpan<int> shown, double score)
    {
        if (score <= Score)
            return;
        shown.CopyTo(_shown);
        _length = shown.Length;
        Score = score;
        Cutoff = Score + Math.Max(Score, _scale) * Solution.Tolerance;
    }
}
