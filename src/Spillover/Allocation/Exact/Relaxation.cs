// The relaxation: the best welfare − cost of the slots below, if ads could repeat and no rule held.
//
// That is a dynamic program from the bottom of the page up. Its state is the class of the last ad and the links that
// still count further down. For a fixed rest of the slate, welfare − cost is linear in each such link and never falls
// as it grows, so the best over all rests is convex and rising in it. Chords between the points of a grid lie above a
// convex function, and so a table of chords, filled from the chords of the slot below, is an upper bound at every step.
// Ending the slate is always allowed, and is worth 0.

using Spillover.Clicks;
using Spillover.Runtime;

namespace Spillover.Allocation.Exact;

internal abstract class Relaxation
{
    private Line[] _lines;

    protected Relaxation(Market market, Candidates candidates, ClassLinks links, Penalties penalties)
    {
        (Market, Candidates, Links, Penalties, Stride) = (market, candidates, links, penalties, candidates.Stride);
        _lines = market.Scratch.Dirty<Line>(256);
    }

    /// <summary>About the nanoseconds that the last <see cref="Build"/> took, counted so as to be the same on every machine.</summary>
    public long Work { get; private set; }

    protected Market Market { get; }

    protected Candidates Candidates { get; }

    protected ClassLinks Links { get; }

    protected Penalties Penalties { get; }

    protected int Stride { get; }

    /// <summary>Whether an empty slot is a candidate that makes the links above it stop counting.</summary>
    protected bool Resets => Candidates.HasGap && Market.Links.EmptySlot == EmptySlot.Resets;

    public static Relaxation For(Market market, Candidates candidates, ClassLinks links, Penalties penalties) =>
        market.Links.WholePage && market.Links.Window > 1
            ? new PageRelaxation(market, candidates, links, penalties)
            : new WindowRelaxation(market, candidates, links, penalties);

    /// <summary>Lays out the grid; a higher level is finer and costs more. <paramref name="good"/> holds a good slate.</summary>
    public abstract void Refine(int level, Prefix good);

    /// <summary>Fills the table at the current values and prices. False if the deadline struck first.</summary>
    public bool Build(Deadline deadline)
    {
        Work = 0;
        for (var slot = Market.Slots - 1; slot >= 0; slot--)
        {
            if (!BuildSlot(slot, deadline))
                return false;
        }

        return true;
    }

    /// <summary>For each class in the prefix's next slot, a bound on welfare − cost of the slots below, less its slot cost.</summary>
    public abstract void Tails(Prefix prefix, Span<double> tails);

    /// <summary>
    /// For each class in the prefix's next slot, a bound on the welfare of the slots below, if its cheapest ad takes that
    /// slot and <paramref name="credit"/> is left before it does.
    /// </summary>
    public virtual void Rests(Prefix prefix, double credit, Span<double> rests)
    {
        Tails(prefix, rests);
        Kernels.AddDifference(credit, Penalties.LeastCost, rests);
    }

    /// <summary>The same for an ad of class <paramref name="c"/> that costs <paramref name="extra"/> more, given the class's <paramref name="rest"/>.</summary>
    public virtual double Rest(Prefix prefix, double credit, int c, double rest, double extra) => rest - extra;

    protected abstract bool BuildSlot(int slot, Deadline deadline);

    /// <summary>One step of the program: for each class in <paramref name="slot"/>, the best that can follow.</summary>
    /// <param name="slot">The slot of the classes.</param>
    /// <param name="below">The chords of the next slot.</param>
    /// <param name="gain">The next slot's weight, but for the link into it.</param>
    /// <param name="scale">What the chords take that link times.</param>
    /// <param name="best">Receives the result.</param>
    /// <param name="deadline">Is charged the work.</param>
    protected void Step(int slot, ReadOnlySpan<double> below, double gain, double scale, Span<double> best, Deadline deadline)
    {
        var frontier = Penalties.Frontier;
        var (values, costs, stride) = (Candidates.Value, Penalties.Cost, Stride);
        Market.Scratch.Grow(ref _lines, frontier.Length * (below.Length / (2 * stride)));
        var lines = _lines.AsSpan();
        var (column, columnStep) = (Links.Column(slot, 0), Links.SharedColumn ? 0 : stride);
        var count = 0;
        for (var at = 0; at < below.Length; at += 2 * stride)
        {
            var intercepts = below.Slice(at, stride);
            var slopes = below.Slice(at + stride, stride);
            foreach (var (j, c) in frontier)
                lines[count++] = new Line(intercepts[c] - costs[j], gain * values[j] + scale * slopes[c], column + c * columnStep);
        }

        var work = 20 + count;
        if (Links.SharedColumn && stride > 16)
            count = KeepEnvelope(lines[..count]);
        Kernels.MaxOfLines(lines[..count], Links.Columns, best);
        work += count * (stride / 16) / 2;
        Work += work;
        deadline.Spend(work);
    }

    /// <summary>
    /// Takes the slot costs off the values at the points of a grid, and turns them into chords, or into one level line if
    /// there is one point.
    /// </summary>
    protected void StoreChords(int slot, Span<double> values, ReadOnlySpan<double> grid, Span<double> chords)
    {
        for (var g = 0; Penalties.SlotCost is not null && g < grid.Length; g++)
            Kernels.AddScaled(Penalties.SlotCost.AsSpan(slot * Stride), -1, values.Slice(g * Stride, Stride));
        if (grid.Length == 1)
        {
            values[..Stride].CopyTo(chords);
            chords[Stride..].Clear();
        }

        for (var g = 0; g + 1 < grid.Length; g++)
            Kernels.Chords(values.Slice(g * Stride, Stride), values[((g + 1) * Stride)..], grid[g], grid[g + 1] - grid[g], chords[(2 * g * Stride)..]);
    }

    // Lines over one column share their argument. Take the best at each end of its range: a line that is below both
    // where they cross is below one of them everywhere in the range.
    private int KeepEnvelope(Span<Line> lines)
    {
        var (low, high) = (Links.Smallest, Links.Largest);
        int left = 0, right = 0;
        double atLow = double.NegativeInfinity, atHigh = double.NegativeInfinity;
        for (var i = 0; i < lines.Length; i++)
        {
            if (lines[i].Intercept + lines[i].Slope * low > atLow)
                (left, atLow) = (i, lines[i].Intercept + lines[i].Slope * low);
            if (lines[i].Intercept + lines[i].Slope * high > atHigh)
                (right, atHigh) = (i, lines[i].Intercept + lines[i].Slope * high);
        }

        var (first, last) = (lines[left], lines[right]);
        var cross = last.Slope > first.Slope ? Math.Clamp((first.Intercept - last.Intercept) / (last.Slope - first.Slope), low, high) : low;
        var level = Math.Min(first.Intercept + first.Slope * cross, last.Intercept + last.Slope * cross);
        var count = 0;
        for (var i = 0; i < lines.Length; i++)
        {
            lines[count] = lines[i];
            count += (lines[i].Intercept + lines[i].Slope * cross > level) | (i == left) | (i == right) ? 1 : 0;
        }

        return count;
    }
}
