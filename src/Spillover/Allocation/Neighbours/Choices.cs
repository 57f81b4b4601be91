using Spillover.Allocation.Exact.Model;
using Spillover.Constraints;

namespace Spillover.Allocation.Neighbours;

/// <summary>
/// The candidates that the relaxation can pick in each slot: those with a lower penalty than all better ones of their
/// class.
/// </summary>
internal sealed class Choices
{
    private readonly Problem _problem;
    private readonly Effects _effects;
    private readonly Promotions _promotions;
    private readonly int[] _classes;
    private readonly int[] _firstClass;

    // By slot and kind: where its choices begin.
    private readonly int[] _starts;
    private Choice[] _choices = [];

    public Choices(PageModel model)
    {
        var scratch = model.Scratch;
        var candidates = model.Problem.Candidates;
        _problem = model.Problem;
        _effects = model.Effects;
        _promotions = model.Promotions;
        _starts = scratch.Dirty<int>(model.Slots * model.Effects.AdKinds + 1);
        _classes = scratch.Dirty<int>(candidates.AdClasses);
        _firstClass = scratch.Zeroed<int>(model.Effects.AdKinds + 2);
        for (var c = 0; c < candidates.AdClasses; c++)
            _firstClass[model.Effects.OfCandidate(candidates.Top[c]) + 2]++;
        for (var kind = 0; kind < model.Effects.AdKinds; kind++)
            _firstClass[kind + 2] += _firstClass[kind + 1];
        for (var c = 0; c < candidates.AdClasses; c++)
            _classes[_firstClass[model.Effects.OfCandidate(candidates.Top[c]) + 1]++] = c;
    }

    /// <summary>Those of all slots together.</summary>
    public int Count { get; private set; }

    public ReadOnlySpan<int> ClassesOf(in Place place) =>
        _classes.AsSpan(_firstClass[place.FirstKind].._firstClass[place.FirstKind + place.Kinds]);

    /// <summary>Lists them at the present values and at some penalties.</summary>
    public void List(double[] penalties)
    {
        Count = 0;
        for (var slot = 0; slot < _problem.Market.Slots; slot++)
        {
            var isOpen = SlotMask.Has(_problem.Constraints.OpenSlots, slot);
            for (var kind = 0; kind < _effects.AdKinds; kind++)
            {
                _starts[slot * _effects.AdKinds + kind] = Count;
                foreach (var c in isOpen ? _classes.AsSpan(_firstClass[kind].._firstClass[kind + 1]) : [])
                {
                    if (SlotMask.Has(_promotions.SlotsOf(c), slot))
                        Add(c, kind, penalties);
                }
            }
        }

        _starts[_problem.Market.Slots * _effects.AdKinds] = Count;
    }

    /// <summary>The choice that adds most in a place, less its penalty.</summary>
    /// <param name="place">It has a choice.</param>
    /// <param name="exposures">Those of its kinds.</param>
    /// <param name="attention">What the slots above hand on.</param>
    public (double Worth, int Candidate) Best(in Place place, ReadOnlySpan<double> exposures, double attention)
    {
        var at = place.Slot * _effects.AdKinds + place.FirstKind;
        var best = (Worth: double.NegativeInfinity, Candidate: Candidates.None);
        foreach (ref var choice in _choices.AsSpan(_starts[at].._starts[at + place.Kinds]))
        {
            var worth = attention * exposures[choice.Kind - place.FirstKind] * choice.Value - choice.Penalty;
            if (worth > best.Worth)
                best = (worth, choice.Candidate);
        }

        return best;
    }

    /// <summary>No penalty of a class is under 0, unless it has a single candidate.</summary>
    private void Add(int c, int kind, double[] penalties)
    {
        var least = double.PositiveInfinity;
        foreach (var j in _problem.Candidates.Members(c))
        {
            if (penalties[j] >= least)
                continue;
            least = penalties[j];
            _problem.Market.Scratch.Grow(ref _choices, Count + 1);
            _choices[Count++] = new Choice(_problem.Candidates.Value[j], least, kind, j);
            if (least <= 0)
                return;
        }
    }

    private readonly record struct Choice(double Value, double Penalty, int Kind, int Candidate);
}
