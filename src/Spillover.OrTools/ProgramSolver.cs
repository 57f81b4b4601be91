// Solves the integer program on OR-Tools: the linear relaxation on GLOP, and if its optimum is fractional, the whole
// program on a branching back end with no slack allowed. The back ends' tolerances are absolute, about 10^-7, so the
// objective is scaled until they are far below a part in 10^9 of it. Each pivot changes only the objective, and starts
// from the last basis.

using Google.OrTools.LinearSolver;
using Spillover.Allocation;
using Spillover.Allocation.Paper;
using Spillover.Compilation;
using Spillover.Constraints;
using Spillover.Runtime;
using Variable = Google.OrTools.LinearSolver.Variable;

namespace Spillover.OrTools;

internal sealed class ProgramSolver(Market market, int[] ads, string backEnd, Deadline deadline)
    : IRangeSolver,
        IDisposable
{
    private const double LargestCoefficient = 1e5;

    private readonly IntegerProgram _program = new(market, ads, deadline);
    private Model? _relaxed,
        _whole;
    private double? _relaxedScore;

    public double? Guarantee => 1;

    public double? IntegralityGap { get; private set; }

    public Solution Solve()
    {
        var solution = Pivot(market.Values);
        var score = market.Score(solution.Slate.Span, market.Values);
        if (_relaxedScore is { } relaxed)
            IntegralityGap = score > 0 && relaxed > score * (1 + 1e-9) ? relaxed / score : 1;
        return solution;
    }

    public Solution Pivot(ReadOnlySpan<double> values)
    {
        var worth = new double[_program.Variables.Count];
        for (var i = 0; i < worth.Length; i++)
            worth[i] = _program.Variables[i].Worth(values);
        var bound = double.PositiveInfinity;
        _relaxed ??= Load("GLOP", whole: false);
        if (Optimize(_relaxed, worth, out var levels) && levels is not null)
        {
            bound = levels.Zip(worth).Sum(term => term.First * term.Second);
            _relaxedScore = bound;
            if (levels.All(level => Math.Abs(level - Math.Round(level)) < 1e-10) && SlateOf(levels) is { } integral)
                return new Solution(integral, Finished: true);
        }

        _whole ??= Load(backEnd, whole: true);
        var proved = Optimize(_whole, worth, out levels);
        var slate = levels is null ? null : SlateOf(levels);
        return new Solution(
            slate ?? new RankSolver(market).Solve().Slate,
            proved && slate is not null,
            bound * (1 + 1e-9)
        );
    }

    public void Dispose()
    {
        _relaxed?.Solver.Dispose();
        _whole?.Solver.Dispose();
    }

    /// <summary>Null if the slate breaks a rule, as the back end's tolerance can let it do by a hair.</summary>
    private Memory<int>? SlateOf(double[] levels)
    {
        var slate = market.EmptySlate();
        var rules = new SlateCounters(new ConstraintSet(market));
        foreach (var variable in _program.Variables.Where((_, i) => levels[i] > 0.5))
        {
            if (variable.Ad != Market.Empty && !rules.Allows(variable.Slot, variable.Ad))
                return null;
            slate.Span[variable.Slot] = variable.Ad;
            rules.Add(variable.Slot, variable.Ad);
        }

        return slate;
    }

    /// <summary>If the deadline strikes the model is incomplete, and is then never solved.</summary>
    private Model Load(string name, bool whole)
    {
        var solver = Solver.CreateSolver(name)
            ?? throw new InvalidOperationException($"OR-Tools has no back end named {name}.");
        Variable[] variables =
        [
            .. _program.Variables.TakeWhile(_ => !deadline.Spend(1000)).Select(_ => solver.MakeVar(0, 1, whole, "")),
        ];
        foreach (
            var constraint in _program.Rows.TakeWhile(constraint => !deadline.Spend(200L * constraint.Terms.Count))
        )
        {
            var row = solver.MakeConstraint(
                constraint.IsEquation ? constraint.Limit : double.NegativeInfinity,
                constraint.Limit
            );
            foreach (var (variable, coefficient) in constraint.Terms)
                row.SetCoefficient(variables[variable], coefficient);
        }

        return new Model(solver, variables);
    }

    /// <summary>
    /// Whether the optimum was proved. <paramref name="levels"/> is the best solution, if there is one.
    /// </summary>
    private bool Optimize(Model model, double[] worth, out double[]? levels)
    {
        levels = null;
        if (deadline.Expired())
            return false;
        var objective = model.Solver.Objective();
        var largest = worth.Max();
        for (var i = 0; i < worth.Length; i++)
            objective.SetCoefficient(model.Variables[i], largest > 0 ? worth[i] / largest * LargestCoefficient : 0);
        objective.SetMaximization();
        model.Solver.SetTimeLimit((long)Math.Clamp(deadline.Remaining.TotalMilliseconds + 1, 1, int.MaxValue));
        using var parameters = new MPSolverParameters();
        parameters.SetDoubleParam(MPSolverParameters.DoubleParam.RELATIVE_MIP_GAP, 0);

        Solver.ResultStatus status;
        using (deadline.Cancellation.Register(() => model.Solver.InterruptSolve()))
            status = model.Solver.Solve(parameters);
        deadline.Cancellation.ThrowIfCancellationRequested();
        if (status is Solver.ResultStatus.OPTIMAL or Solver.ResultStatus.FEASIBLE)
            levels = [.. model.Variables.Select(variable => variable.SolutionValue())];
        return status == Solver.ResultStatus.OPTIMAL;
    }

    private sealed record Model(Solver Solver, Variable[] Variables);
}
