// Branch and cut over a FlowProgram. A search over slots meets a set of arcs in each of its many orders, which all have
// one score. This one meets it once.
//
// A node solves the linear program, and adds the rows that its solution breaks. If something is then counted in a
// fraction, say 3.4 ads of one class, the node splits into "3 or fewer" and "4 or more", which leaves out no slate.
// Whole arcs are a slate. A node ends only on a bound that LinearProgram.Bound gives, so rounding in the simplex method
// can make the search give up, but never err.

using System.Diagnostics;
using Spillover.Allocation.Exact.Model;
using Spillover.Allocation.Exact.Solving;

namespace Spillover.Allocation.Exact.Flows;

internal sealed class FlowSearch
{
    // After so many, the basis is built anew for the next solve.
    private const int MostExchanges = 5000;
    private const int MostDepth = 300;

    private readonly Solve _solve;
    private readonly Candidates _candidates;
    private readonly FlowProgram _program;
    private readonly LinearProgram _linear;
    private readonly DualSimplex _simplex;
    private readonly Trails _trails;
    private readonly Fractions _fractions;

    // The arcs of the last solution.
    private readonly List<Flow> _flows = [];

    public FlowSearch(Problem problem, Solve solve)
    {
        _solve = solve;
        _candidates = problem.Candidates;
        _program = new FlowProgram(problem);
        _linear = _program.Linear;
        _simplex = new DualSimplex(_linear, problem.Market.Scratch, solve.Deadline);
        _fractions = new Fractions(problem, _program);
        _trails = new Trails(problem, solve, _program);
    }

    /// <summary>True if no slate beats the incumbent any more; false if it gave up or the time ran out.</summary>
    public bool Run()
    {
        _program.Revalue();
        if (_simplex.Exchanges > MostExchanges || _linear.Rows > _linear.MostRows * 2 / 3)
        {
            _program.StartRows();
            _simplex.Forget();
        }

        var known = _solve.Known is { } optimum ? new KnownFlow(optimum, _program, _candidates.EmptySlot) : null;
        return Visit(depth: 0, known);
    }

    /// <summary>The known optimum is given only in tests, and only at nodes whose splits it obeys.</summary>
    private bool Visit(int depth, KnownFlow? known)
    {
        var live = _linear.LiveCount;
        var proved = Tighten(known) || (_simplex.IsFeasible && depth < MostDepth && Split(depth, known));
        _linear.LiveCount = live;
        return proved;
    }

    /// <summary>Solves and adds rows until none is broken. True if the bound then closes the node.</summary>
    private bool Tighten(KnownFlow? known)
    {
        var incumbent = _solve.Incumbent;
        while (true)
        {
            var bound = _simplex.Solve(incumbent.Cutoff);
            known?.AssertHeld(bound, incumbent.Cutoff);
            if (bound <= incumbent.Cutoff || !_simplex.IsFeasible)
                return bound <= incumbent.Cutoff;
            ReadFlows();
            _simplex.DropColumns(loss: bound - incumbent.Cutoff);
            if (_program.AddBrokenRows(_flows))
                continue;
            if (_flows.TrueForAll(each => Fractions.Of(each.Amount) == 0))
                _trails.Offer([
                    .. _flows.SelectMany(each => Enumerable.Repeat(each.Arc, (int)Math.Round(each.Amount))),
                ]);
            if (bound <= incumbent.Cutoff || !AddEntryRows())
                return bound <= incumbent.Cutoff;
        }
    }

    private void ReadFlows()
    {
        _flows.Clear();
        foreach (var column in _linear.Live)
        {
            if (_simplex.Value(column) > DualSimplex.Near)
                _flows.Add(new Flow(column, _program[column], _simplex.Value(column)));
        }
    }

    /// <summary>One for each circuit that the top of the page doesn't lead to. False if there is none.</summary>
    private bool AddEntryRows()
    {
        var rows = _linear.Rows;
        var arcs = _flows.ConvertAll(each => each.Arc);
        var isCovered = _trails.Reached(arcs, _program.Top);
        foreach (var arc in arcs)
        {
            if (isCovered[arc.From] || arc.Candidate == _candidates.EmptySlot || _program.IsFull)
                continue;
            var circuit = _trails.Reached(arcs, arc.From);
            var best = arcs.Where(other => circuit[other.From]).Min(other => other.Candidate);
            _program.AddEntryRow(circuit, best);
            for (var c = 0; c < circuit.Length; c++)
                isCovered[c] |= circuit[c];
        }

        return _linear.Rows > rows;
    }

    private bool Split(int depth, KnownFlow? known)
    {
        if (_fractions.Choose(_flows) is not var (variable, count))
            return false;
        var lower = _linear.Lower[variable];
        var upper = _linear.Upper[variable];
        var fewer = Math.Floor(count);
        Debug.Assert(fewer >= lower - 1 && fewer <= upper, "the two sides hold every whole count");
        var triesFewer = count - fewer < 0.5;
        var proved = true;
        for (var side = 0; side < 2 && proved; side++)
        {
            _linear.Lower[variable] = triesFewer ? lower : fewer + 1;
            _linear.Upper[variable] = triesFewer ? fewer : upper;
            proved = Visit(depth + 1, known?.Obeys(variable) == true ? known : null);
            triesFewer = !triesFewer;
        }

        _linear.Lower[variable] = lower;
        _linear.Upper[variable] = upper;
        return proved;
    }
}
