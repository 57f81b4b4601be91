using System.Numerics;
using Spillover.Allocation.Exact.Model;
using Spillover.Allocation.Exact.Penalties;

namespace Spillover.Allocation.Exact.Relaxations.Continuations;

/// <summary>A candidate for a slot, with its whole penalty there.</summary>
internal readonly record struct Line(double Value, double Penalty, int Class);

/// <summary>
/// The candidates that a relaxation can pick for a slot, where a link depends on the ad above alone. It never needs one
/// if another has as much value and continuation for no more penalty, since more attention is never worth less.
/// </summary>
/// <param name="problem">The auction.</param>
/// <param name="multipliers">Read, and never moved.</param>
/// <param name="sievesEachSlot">Whether leaving those out pays even if it must be done for each slot.</param>
internal sealed class Lines(Problem problem, Multipliers multipliers, bool sievesEachSlot)
{
    // Room for a whole vector past the last line.
    private const int Padding = 17;

    private readonly Line[] _lines = problem.Market.Scratch.Dirty<Line>(problem.Candidates.Count + 1);
    private readonly bool _differBySlot = problem.Market.Links.Views > 1 || multipliers.SlotPenalty is not null;

    // The same lines side by side, while they are sieved. Any other value is −1.
    private readonly double[] _values = problem.Market.Scratch.Dirty<double>(problem.Candidates.Count + Padding);
    private readonly double[] _penalties = problem.Market.Scratch.Dirty<double>(problem.Candidates.Count + Padding);
    private readonly double[] _continuations = problem.Market.Scratch.Dirty<double>(problem.Candidates.Count + Padding);
    private int _count;

    /// <summary>A build asks for each slot in turn, from the last.</summary>
    public ReadOnlySpan<Line> In(int slot)
    {
        if (_differBySlot || slot == problem.Market.Slots - 1)
            List(slot, sieves: (sievesEachSlot || !_differBySlot) && problem.Effort.Uses(Device.SievedCandidates));
        return _lines.AsSpan(0, _count);
    }

    private void List(int slot, bool sieves)
    {
        var candidates = problem.Candidates;
        var continuations = problem.Links.ContinuationBounds(slot);
        _count = 0;
        if (sieves)
            _values.AsSpan(0, candidates.Count + Padding).Fill(-1);
        for (var c = 0; c < candidates.Classes; c++)
        {
            var line = new Line(candidates.TopValue[c], multipliers.TopPenalty[c] + multipliers.InSlot(slot, c), c);
            if (!sieves || Survives(line, continuations[c]))
                _lines[_count++] = line;
        }

        foreach (var (j, c) in multipliers.Extras)
        {
            var line = new Line(candidates.Value[j], multipliers.Penalty[j] + multipliers.InSlot(slot, c), c);
            if (!sieves || Survives(line, continuations[c]))
                _lines[_count++] = line;
        }
    }

    /// <summary>An empty slot may reset the attention, so it is compared with no ad.</summary>
    private bool Survives(Line line, double continuation)
    {
        if (line.Class == problem.Candidates.AdClasses)
            return true;
        var outdone = Vector<long>.Zero;
        for (var k = 0; k < _count; k += Vector<double>.Count)
            outdone |=
                Vector.GreaterThanOrEqual(new Vector<double>(_values, k), Vector.Create(line.Value))
                & Vector.GreaterThanOrEqual(new Vector<double>(_continuations, k), Vector.Create(continuation))
                & Vector.LessThanOrEqual(new Vector<double>(_penalties, k), Vector.Create(line.Penalty));
        if (outdone != Vector<long>.Zero)
            return false;
        _values[_count] = line.Value;
        _penalties[_count] = line.Penalty;
        _continuations[_count] = continuation;
        return true;
    }
}
