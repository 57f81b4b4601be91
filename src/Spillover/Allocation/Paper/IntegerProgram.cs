// The paper's integer program for a window of c links, which suits every click model whose effects go down.
//
// There is a binary variable for each slot and each run of c + 1 entries that ends there, since such a run decides the
// slot's click rate. The top slot has one run, a run continues the one above it, and each ad ends at most one run.
// Unlike in the paper an entry may be an empty slot, without which there is no solution for fewer ads than slots. The
// linear relaxation is a bound, and can be above the optimum: a fractional solution may mix paths that show an ad
// twice.
//
// On a page with organic results, a variable also has the number of them above its run, which decides what the run
// shows.

using System.Globalization;
using Spillover.Compilation;
using Spillover.Constraints;
using Spillover.Input;
using Spillover.Runtime;

namespace Spillover.Allocation.Paper;

/// <summary>A sum of variables that equals its limit, or is at most that.</summary>
internal sealed record Row(string Name, bool IsEquation, double Limit)
{
    public List<(int Variable, double Coefficient)> Terms { get; } = [];
}

/// <param name="Slot">The slot in which the run ends.</param>
/// <param name="Run">Its entries, top first: ads, or <see cref="Market.Empty"/>.</param>
/// <param name="Weight">The prominence and links of its last entry.</param>
/// <param name="Results">The organic results above the run, on a page that has any.</param>
/// <param name="ResultValue">The value of its last entry, if that shows an organic result.</param>
internal sealed record Variable(int Slot, int[] Run, double Weight, int? Results, double ResultValue)
{
    public int Ad => Run[^1];

    /// <summary>Slots and ads count from 1, and a slot without an ad is 0.</summary>
    public string Name => $"x{Slot + 1}_{IntegerProgram.Name(Run, Results)}";

    public double Worth(ReadOnlySpan<double> values) => Weight * (Ad == Market.Empty ? ResultValue : values[Ad]);
}

internal sealed class IntegerProgram
{
    private const int MostVariables = 1_000_000;

    private readonly Market _market;
    private readonly ConstraintSet _rules;
    private readonly int _window;
    private readonly Dictionary<string, Row> _rows = [];

    /// <summary>The program over some eligible ads. If the deadline strikes, it is incomplete.</summary>
    public IntegerProgram(Market market, int[] ads, Deadline? deadline = null)
    {
        _market = market;
        _rules = new ConstraintSet(market);
        RefuseWhatNoRunDecides();
        _window = market.Links.Type == ClickModelType.Position ? 0 : market.Links.Window;
        var runs = new Runs(_rules, ads, _window);
        if (runs.MostVariables > MostVariables && !runs.AreAtMost(MostVariables))
        {
            throw new InvalidAuctionException(
                market.Auction.Id,
                "model.window",
                string.Create(
                    CultureInfo.InvariantCulture,
                    $"the integer program would have {(runs.AreSparse ? "up to " : "")}{runs.MostVariables:g2} "
                        + $"variables, past the limit of {MostVariables:N0}; "
                        + $"use a shorter window or fewer ads, or the 'exact' allocator"
                )
            );
        }

        runs.ForEach(Add, deadline);
    }

    public List<Variable> Variables { get; } = [];

    public IEnumerable<Row> Rows => _rows.Values;

    public static string Name(int[] run, int? results) =>
        string.Join('_', run.Select(ad => ad + 1)) + (results is null ? "" : $"r{results}");

    private void RefuseWhatNoRunDecides()
    {
        const string Instead = "the 'exact' allocator solves it";
        var faults = new Faults { AuctionId = _market.Auction.Id };
        if (_market.Links.Type == ClickModelType.Neighbours)
            faults.Add("model.type", $"the integer program has no effects that go sideways or upward; {Instead}");
        if (_rules.ShowsOnce)
            faults.Add("rules.showOnce", $"the integer program can't take a result off the page; {Instead}");
        faults.ThrowIfAny();
    }

    private void Add(Variable variable)
    {
        Variables.Add(variable);
        var slot = variable.Slot;
        var run = variable.Run;
        var ad = variable.Ad;
        var continues = _window > 0 || variable.Results is not null;
        if (slot == 0 || !continues)
            Term($"slot{slot + 1}", isEquation: true, 1);
        if (slot > 0 && continues)
            Term($"into{slot + 1}_{Name(run[..^1], variable.Results)}", isEquation: true, 0, -1);
        if (slot < _market.Slots - 1 && continues)
        {
            var isFull = run.Length > _window;
            var leavesResult = isFull && run[0] == Market.Empty && variable.Results < _market.Results;
            Term(
                $"into{slot + 2}_{Name(isFull ? run[1..] : run, variable.Results + (leavesResult ? 1 : 0))}",
                isEquation: true,
                0
            );
        }

        if (ad == Market.Empty)
            return;

        Term($"once{ad + 1}", isEquation: false, 1);
        foreach (var quota in _rules.Quotas)
        {
            foreach (var row in quota.Rows.Of(ad))
                AddToQuota(quota, row, slot);
        }

        foreach (var knapsack in _rules.Knapsacks.Select(knapsack => knapsack.Source))
            Term(knapsack.Name, isEquation: false, (double)knapsack.Capacity, (double)knapsack.AmountOf(ad));
    }

    /// <summary>A spacing allows one ad of a row in each stretch of that many slots.</summary>
    private void AddToQuota(Quota quota, int row, int slot)
    {
        Term($"{quota.Rows.Name}{row + 1}", isEquation: false, quota.Capacity);
        if (quota.Spacing == 1)
            return;
        var name = quota.Rows.Kind == RowKind.Groups ? "apart" : $"{quota.Rows.Name}Apart";
        for (var start = Math.Max(0, slot - quota.Spacing + 1); start <= slot; start++)
            Term($"{name}{row + 1}_{start + 1}", isEquation: false, 1);
    }

    private void Term(string name, bool isEquation, double limit, double coefficient = 1)
    {
        if (!_rows.ContainsKey(name))
            _rows[name] = new Row(name, isEquation, limit);
        _rows[name].Terms.Add((Variables.Count - 1, coefficient));
    }
}
