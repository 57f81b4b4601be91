// Every layout of a page, as a path through a graph. A layout says which slots hold ads, and which results the others
// show. It may pass over a result that some ad promotes, if an ad above could be that one.
//
// A step lays out one slot, and closes the slot whose last neighbour that is. So a node holds the last few slots, and
// the step knows what the closed slot is worth: a result's score, or how much each kind of ad would be seen there.
// What a node has no room for counts as the kindest that it could be. So every slate is a path that is worth at least
// its score.

using Spillover.Allocation.Exact.Model;
using Spillover.Constraints;
using Spillover.Runtime;

namespace Spillover.Allocation.Neighbours;

/// <summary>How much a node knows.</summary>
/// <param name="Reach">It looks no more slots than this to either side of the one that is closed next.</param>
/// <param name="KnowsKinds">Whether it holds the kinds of its ads, or only that they are ads.</param>
internal readonly record struct Detail(int Reach, bool KnowsKinds);

/// <param name="Laid">What it lays out: a kind, or the complement of a result's number.</param>
/// <param name="Parent">The node that it starts from.</param>
/// <param name="Child">The node that it leads to.</param>
/// <param name="Place">
/// If it closes a slot with an ad, that slot's place; otherwise <see cref="Layouts.NoPlace"/>.
/// </param>
/// <param name="Results">It passes over these results and shows the next, if it lays out no ad.</param>
/// <param name="Worth">What the closed slot adds if it shows a result.</param>
/// <param name="Carry">The closed slot's.</param>
internal readonly record struct Step(
    int Laid,
    int Parent,
    int Child,
    int Place,
    Passed Results,
    double Worth,
    double Carry
);

/// <summary>The results from one number up to another. The second may be one past the last result.</summary>
internal readonly record struct Passed(short From, short Shown)
{
    /// <summary>For a step that lays out an ad, or nothing.</summary>
    public static Passed None => new(0, -1);
}

/// <summary>A slot for an ad among some neighbours, and the kinds that the ad may be of.</summary>
internal readonly record struct Place(int Slot, int FirstKind, int Kinds, int FirstExposure);

internal sealed class Layouts
{
    public const int Root = 0;

    /// <summary>Real places come after it.</summary>
    public const int NoPlace = 0;

    // A node is the next result, the slots until another ad may come, and then its window of slots.
    private const int WindowAt = 2;

    private readonly Problem _problem;
    private readonly Effects _effects;
    private readonly Promotions _promotions;
    private readonly Scratch _scratch;
    private readonly bool _knowsKinds;
    private readonly int _window;
    private readonly UInt128[] _slotsOfKind;
    private readonly TupleNumbers _placesOfSlot;

    // For the step that is being made: the page's kinds, the window and the slot after it, its child, and its place.
    private readonly int[] _kinds;
    private readonly int[] _entries;
    private readonly int[] _child;
    private readonly int[] _surroundings;

    private readonly int[] _firstPlace;
    private TupleNumbers _children;
    private int[] _firstStep = [];
    private Step[] _steps = [];
    private Place[] _places;
    private double[] _exposures = [];
    private int _stepCount;
    private int _exposureCount;
    private int _nodesAbove;

    private Layouts(PageModel model, Detail detail)
    {
        var slots = model.Slots;
        _problem = model.Problem;
        _effects = model.Effects;
        _promotions = model.Promotions;
        _scratch = model.Scratch;
        _knowsKinds = detail.KnowsKinds;
        Ahead = Math.Min(model.Effects.Ahead, detail.Reach);
        _window = Ahead + Math.Min(model.Effects.Back, detail.Reach);
        _slotsOfKind = _scratch.Zeroed<UInt128>(model.Effects.Any);
        for (var c = 0; c < model.Problem.Candidates.AdClasses; c++)
        {
            _slotsOfKind[model.Effects.OfCandidate(model.Problem.Candidates.Top[c])] |= model.Promotions.SlotsOf(c);
            _slotsOfKind[model.Effects.AnyAd] |= model.Promotions.SlotsOf(c);
        }

        _placesOfSlot = new TupleNumbers(_scratch);
        _children = new TupleNumbers(_scratch);
        _kinds = _scratch.Filled(slots, model.Effects.Any);
        _entries = _scratch.Dirty<int>(_window + 1);
        _child = _scratch.Filled(WindowAt + _window, model.Effects.Any);
        _surroundings = _scratch.Dirty<int>(slots + 1);
        _firstPlace = _scratch.Dirty<int>(slots + 1);
        _places = _scratch.Zeroed<Place>(16);
    }

    /// <summary>A step closes the slot that is so many before the one that it lays out.</summary>
    public int Ahead { get; }

    /// <summary>The steps of every path.</summary>
    public int Layers => _problem.Market.Slots + Ahead;

    /// <summary>They are numbered layer by layer. Those of the last have no steps.</summary>
    public int Nodes { get; private set; }

    public int FirstLastNode { get; private set; }

    /// <summary>Those of all nodes, in their order.</summary>
    public ReadOnlySpan<Step> Steps => _steps.AsSpan(0, _stepCount);

    public int Places { get; private set; } = NoPlace + 1;

    /// <summary>Its steps and exposures together.</summary>
    public int Size => _stepCount + _exposureCount;

    /// <summary>Null if it would be larger than some size, or the deadline struck.</summary>
    public static Layouts? TryMake(PageModel model, Detail detail, double mostSize, Deadline deadline)
    {
        var layouts = new Layouts(model, detail);
        return layouts.TryLayOut(mostSize, deadline) ? layouts : null;
    }

    public ReadOnlySpan<Step> StepsOf(int node) =>
        _steps.AsSpan(_firstStep[node], _firstStep[node + 1] - _firstStep[node]);

    /// <summary>A slot's places end where those of the next begin.</summary>
    public int FirstPlaceOf(int slot) => _firstPlace[slot];

    public ref readonly Place PlaceAt(int place) => ref _places[place];

    /// <summary>The prominence × the attention of each of a place's kinds.</summary>
    public ReadOnlySpan<double> ExposuresOf(in Place place) => _exposures.AsSpan(place.FirstExposure, place.Kinds);

    private bool TryLayOut(double mostSize, Deadline deadline)
    {
        var parents = new TupleNumbers(_scratch);
        _child.AsSpan(0, WindowAt).Clear();
        _children.Add(_child.AsSpan(0, WindowAt + _window));
        for (var layer = 0; layer < Layers; layer++)
        {
            (parents, _children) = (_children, parents);
            StartLayer(layer, parents.Count);
            for (var parent = 0; parent < parents.Count; parent++)
            {
                var before = Size;
                AddNode();
                AddSteps(layer, parents[parent]);
                if (Size > mostSize || deadline.Spend(40 * (Size - before)))
                    return false;
            }
        }

        FirstLastNode = Nodes;
        for (var last = 0; last < _children.Count; last++)
            AddNode();
        _firstStep[Nodes] = _stepCount;
        _firstPlace[_problem.Market.Slots] = Places;
        return true;
    }

    private void StartLayer(int layer, int nodes)
    {
        _nodesAbove = Nodes + nodes;
        _children.Clear();
        _placesOfSlot.Clear();
        if (layer >= Ahead)
            _firstPlace[layer - Ahead] = Places;
        if (layer > _window)
            _kinds[layer - _window - 1] = _effects.Any;
    }

    private void AddNode()
    {
        _scratch.Grow(ref _firstStep, Nodes + 2);
        _firstStep[Nodes] = _stepCount;
        Nodes++;
    }

    private void AddSteps(int layer, ReadOnlySpan<int> node)
    {
        var next = node[0];
        var wait = node[1];
        node[WindowAt..].CopyTo(_entries);
        for (var slot = Math.Max(0, layer - _window); slot < Math.Min(layer, _problem.Market.Slots); slot++)
            _kinds[slot] = KindOf(_entries[slot - layer + _window]);
        if (layer >= _problem.Market.Slots)
        {
            AddStep(layer, _effects.Any, Passed.None, next: 0, wait: 0);
            return;
        }

        AddStepsWithoutAd(layer, next, Math.Max(0, wait - 1));

        // While results are left, each slot that took none holds an ad.
        var hasRoom = next == _problem.Market.Results || layer - next < _problem.Constraints.MostAds;
        if (wait == 0 && hasRoom)
            AddStepsWithAd(layer, next);
    }

    private void AddStepsWithoutAd(int layer, int next, int wait)
    {
        var results = _problem.Market.Results;
        for (var shown = next; ; shown++)
        {
            var laid = shown < results ? ~shown : _effects.Empty;
            AddStep(layer, laid, new Passed((short)next, (short)shown), Math.Min(shown + 1, results), wait);
            var hasSpareAd = shown < layer;
            if (!hasSpareAd || _promotions.CandidateOf(shown) == Promotions.None)
                return;
        }
    }

    private void AddStepsWithAd(int layer, int next)
    {
        var wait = (_problem.Constraints.AdQuota?.Spacing ?? 1) - 1;
        var first = _knowsKinds ? 0 : _effects.AnyAd;
        var end = _knowsKinds ? _effects.AdKinds : first + 1;
        for (var kind = first; kind < end; kind++)
        {
            if (SlotMask.Has(_slotsOfKind[kind], layer))
                AddStep(layer, kind, Passed.None, next, wait);
        }
    }

    private void AddStep(int layer, int laid, Passed results, int next, int wait)
    {
        var market = _problem.Market;
        _entries[_window] = laid;
        if (layer < market.Slots)
            _kinds[layer] = KindOf(laid);
        var step = new Step(laid, Nodes - 1, _nodesAbove + ChildOf(next, wait), NoPlace, results, Worth: 0, Carry: 1);
        var slot = layer - Ahead;
        if (slot >= 0)
        {
            var closed = _entries[_window - Ahead];
            step = step with { Carry = _effects.Carry(_kinds, slot) };
            if (closed < 0)
                step = step with { Worth = Exposure(slot) * market.ResultValues[~closed] };
            else if (_effects.IsAd(closed))
                step = step with { Place = PlaceOf(slot) };
        }

        _scratch.Grow(ref _steps, _stepCount + 1);
        _steps[_stepCount] = step;
        _stepCount++;
    }

    /// <summary>Of a result that is closed, only its kind still matters.</summary>
    private int ChildOf(int next, int wait)
    {
        _child[0] = next;
        _child[1] = wait;
        for (var at = 1; at <= _window; at++)
            _child[WindowAt + at - 1] = at == _window - Ahead ? KindOf(_entries[at]) : _entries[at];
        return _children.Add(_child.AsSpan(0, WindowAt + _window));
    }

    private int PlaceOf(int slot)
    {
        var surroundings = _surroundings.AsSpan(0, _effects.WriteSurroundings(_kinds, slot, _surroundings));
        var number = _firstPlace[slot] + _placesOfSlot.Add(surroundings);
        if (number < Places)
            return number;

        var laid = _kinds[slot];
        var isAny = laid == _effects.AnyAd;
        var place = new Place(slot, isAny ? 0 : laid, isAny ? _effects.AdKinds : 1, _exposureCount);
        _scratch.Grow(ref _places, Places + 1);
        _scratch.Grow(ref _exposures, _exposureCount + place.Kinds);
        _places[Places++] = place;
        for (var kind = place.FirstKind; kind < place.FirstKind + place.Kinds; kind++)
        {
            _kinds[slot] = kind;
            _exposures[_exposureCount++] = Exposure(slot);
        }

        _kinds[slot] = laid;
        return number;
    }

    private int KindOf(int entry) => entry < 0 ? _effects.OfResult(~entry) : entry;

    private double Exposure(int slot) => _problem.Market.Prominence[slot] * _effects.Attention(_kinds, slot);
}
