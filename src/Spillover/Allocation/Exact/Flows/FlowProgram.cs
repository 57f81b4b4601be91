// A slate as a flow between classes, on a page whose slots are alike and whose window is one link.
//
// An ad's worth there depends only on the class above it. So a slate is, for its score and its rules, just its set of
// arcs: each candidate with the class that it follows, or with the top of the page. A column counts an arc, and every
// slate obeys these rows:
//  - One arc leaves the top, and there are no more arcs than slots.
//  - No more arcs leave a class than enter it.
//  - A candidate has at most one arc, and the rules' resources are not overdrawn.
//  - If a set of classes holds a shown ad, some arc enters the set from outside.
//
// Most rows are added only once a solution breaks them. Leaving a row out can only raise the bound.

using System.Diagnostics;
using Spillover.Allocation.Exact.Model;

namespace Spillover.Allocation.Exact.Flows;

/// <summary>A candidate below a class, or below the top of the page, which is numbered after the classes.</summary>
internal readonly record struct Arc(int From, int Candidate);

/// <summary>How often a solution takes an arc.</summary>
internal readonly record struct Flow(int Column, Arc Arc, double Amount);

internal sealed class FlowProgram
{
    // The amounts of a knapsack are rounded, which must not shut out a slate that fits exactly.
    private const double Margin = 1 + 1e-13;

    private readonly Problem _problem;
    private readonly Candidates _candidates;
    private readonly Arc[] _arcs;
    private readonly Dictionary<Tally, int> _variables = [];

    public FlowProgram(Problem problem)
    {
        Debug.Assert(CanState(problem), "a slate is just its arcs");
        _problem = problem;
        _candidates = problem.Candidates;
        var arcs = new List<Arc>();
        for (var j = 0; j < _candidates.Count + (_candidates.MayLeaveEmpty ? 1 : 0); j++)
        {
            for (var from = 0; from <= Top; from++)
            {
                if (Link(new Arc(from, j)) >= 0)
                    arcs.Add(new Arc(from, j));
            }
        }

        _arcs = [.. arcs];
        var columns = Array.ConvertAll(_arcs, arc => (arc.Candidate, Pair(arc.From, To(arc))));
        Linear = new LinearProgram(columns, Pair(Top + 1, 0), problem.Effort.MostFlowRows, problem.Market.Scratch);
        for (var column = 0; column < _arcs.Length; column++)
            Linear.Upper[column] = _arcs[column].Candidate == _candidates.EmptySlot ? Slots : 1;
        StartRows();
    }

    public LinearProgram Linear { get; }

    public int Top => _candidates.Classes;

    public bool IsFull => Linear.Rows == Linear.MostRows;

    private int Slots => _problem.Market.Slots;

    public Arc this[int column] => _arcs[column];

    /// <summary>Whether a slate's score and its rules depend on its arcs alone.</summary>
    public static bool CanState(Problem problem)
    {
        var market = problem.Market;
        var slotsAreAlike = !market.Prominence.ContainsAnyExcept(market.Prominence[0]) && market.Links.Views == 1;
        var onlyNeighboursMatter = market.Links.Window == 1 && problem.Constraints.Reach <= 2;
        var isAllAds = market.Results == 0 && !problem.Constraints.HasMasks;
        return slotsAreAlike && onlyNeighboursMatter && isAllAds && !problem.Candidates.HasMergedClasses;
    }

    public int To(Arc arc) => _candidates.Class[arc.Candidate];

    /// <summary>What an arc adds to the score. It is hugely negative for one that no slate has.</summary>
    public double Worth(Arc arc)
    {
        var link = Link(arc);
        return link < 0 ? double.MinValue / 4 : _problem.Market.Prominence[0] * link * _candidates.Value[arc.Candidate];
    }

    /// <summary>Takes the candidates' current values.</summary>
    public void Revalue()
    {
        for (var column = 0; column < _arcs.Length; column++)
            Linear.Gain[column] = Worth(_arcs[column]);
    }

    /// <summary>Goes back to the rows that every solve needs.</summary>
    public void StartRows()
    {
        Linear.RemoveRows();
        _variables.Clear();
        Linear.AddRow(1, 1)[Pair(Top, 0)..].Fill(1);
        Linear.AddRow(0, Slots)[..(_candidates.Count + 1)].Fill(1);
    }

    /// <summary>
    /// Adds the rows that some flow of arcs breaks, but for those on sets of classes. False if there are none.
    /// </summary>
    public bool AddBrokenRows(List<Flow> flows)
    {
        var rows = Linear.Rows;
        Span<double> surplus = stackalloc double[Top + 1];
        var used = new Dictionary<Tally, double>();
        foreach (var (_, arc, flow) in flows)
        {
            surplus[To(arc)] += flow;
            surplus[arc.From] -= flow;
            if (arc.Candidate == _candidates.EmptySlot)
                continue;
            Use(new Tally(TallyKind.Candidate, arc.Candidate), flow);
            foreach (var use in _problem.Constraints.Any ? _problem.Usage.Of(arc.Candidate) : [])
                Use(new Tally(TallyKind.Resource, use.Resource), flow * use.Amount);
        }

        for (var c = 0; c < Top; c++)
        {
            if (surplus[c] < -DualSimplex.Near)
                VariableOf(new Tally(TallyKind.Surplus, c));
        }

        return Linear.Rows > rows;

        void Use(Tally tally, double amount)
        {
            used[tally] = used.GetValueOrDefault(tally) + amount;
            if (used[tally] > MostOf(tally) + DualSimplex.Near)
                VariableOf(tally);
        }
    }

    /// <summary>Adds the row by which some arc enters a set of classes if one of its candidates is shown.</summary>
    public void AddEntryRow(ReadOnlySpan<bool> isInside, int candidate)
    {
        var row = Linear.AddRow(0, Slots);
        row[candidate] = -1;
        for (var from = 0; from <= Top; from++)
        {
            for (var to = 0; to < Top; to++)
                row[Pair(from, to)] = isInside[to] && !isInside[from] ? 1 : 0;
        }
    }

    /// <summary>The variable of a tally's row, which is added if need be. Null if there is no room for it.</summary>
    public int? VariableOf(Tally tally)
    {
        if (_variables.TryGetValue(tally, out var known))
            return known;
        if (IsFull)
            return null;
        _variables[tally] = Linear.Columns + Linear.Rows;
        var row = Linear.AddRow(0, MostOf(tally));
        if (tally.Kind == TallyKind.Pair)
            row[Pair(tally.Number, tally.To)] = 1;
        for (var to = 0; tally.Kind == TallyKind.Surplus && to < Top; to++)
            row[Pair(tally.Number, to)] = -1;
        for (var j = 0; j <= _candidates.Count; j++)
            row[j] = ShareOf(j, tally);
        return _variables[tally];
    }

    /// <summary>What an arc adds to a tally by its candidate alone.</summary>
    public double ShareOf(int candidate, Tally tally) =>
        tally.Kind switch
        {
            TallyKind.Candidate => candidate == tally.Number ? 1 : 0,
            TallyKind.Resource => _problem.Usage.AmountOf(candidate, tally.Number),
            TallyKind.Class or TallyKind.Surplus => _candidates.Class[candidate] == tally.Number ? 1 : 0,
            TallyKind.Pair => 0,
            TallyKind.LongAds => IsLong(candidate, tally) ? 1 : 0,
            _ => throw new UnreachableException(),
        };

    private bool IsLong(int candidate, Tally tally) =>
        candidate != _candidates.EmptySlot
        && _problem.Constraints.Knapsacks[tally.Number].Amounts[_candidates.Ad[candidate]] >= tally.Least;

    private double MostOf(Tally tally) =>
        tally.Kind switch
        {
            TallyKind.Candidate or TallyKind.Surplus => 1,
            TallyKind.Resource => _problem.Usage.Capacities[tally.Number] * Margin,
            _ => Slots,
        };

    /// <summary>The features are the candidates, with the empty slot, and then the pairs of classes.</summary>
    private int Pair(int from, int to) => _candidates.Count + 1 + from * Top + to;

    /// <summary>Negative for an arc that no slate has, or needs.</summary>
    private double Link(Arc arc)
    {
        if (arc.From == Top)
            return 1;
        var to = To(arc);

        // One empty slot does all that two in a row would.
        if (arc.From == to && arc.Candidate == _candidates.EmptySlot)
            return ClassLinks.Forbidden;
        if (arc.From < _candidates.AdClasses && to < _candidates.AdClasses)
        {
            var followsItself = arc.From == to && _candidates.Size(to) == 1;
            if (followsItself || _problem.Constraints.KeepsApart(_candidates.AnyAd(arc.From), _candidates.AnyAd(to)))
                return ClassLinks.Forbidden;
        }

        return _problem.Links.Between(0, _candidates.Top[arc.From], arc.Candidate);
    }
}
