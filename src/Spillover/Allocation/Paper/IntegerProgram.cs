using System.Globalization;
// The paper's integer program for a window of c links, which suits every click model.
//
// There is a binary variable for each slot and each run of c + 1 entries that ends there, since such a run decides the
// slot's click rate. The top slot has one run, a run continues the one above it, and each ad ends at most one run.
// Unlike in the paper an entry may be an empty slot, without which there is no solution for fewer ads than slots. The
// linear relaxation is a bound, and can be above the optimum: a fractional solution may mix paths that show an ad
// twice.

using Spillover.Compilation;
using Spillover.Constraints;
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
internal sealed record Variable(int Slot, int[] Run, double Weight)
{
    public int Ad => Run[^1];

    /// <summary>Slots and ads count from 1, and an empty slot is 0.</summary>
    public string Name => $"x{Slot + 1}_{IntegerProgram.Name(Run)}";

    public double Worth(ReadOnlySpan<double> values) => Ad == Market.Empty ? 0 : Weight * values[Ad];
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
        _window = market.Links.Type == ClickModelType.Position ? 0 : market.Links.Window;

        // runs[n] counts the runs that end in the slot and hold n ads.
        var runs = new double[_window + 3];
        var variables = 0.0;
        runs[0] = 1;
        for (var slot = 0; slot < market.Slots; slot++)
        {
            for (var shown = slot + 1; slot <= _window && shown > 0; shown--)
                runs[shown] += runs[shown - 1] * Math.Max(0, ads.Length - shown + 1);
            variables += runs.Sum();
        }

        if (variables > MostVariables)
        {
            throw new InvalidAuctionException(
                market.Auction.Id,
                "model.window",
                string.Create(
                    CultureInfo.InvariantCulture,
                    $"the integer program would have {variables:g2} variables, past the limit of {MostVariables:N0}; "
                        + $"use a shorter window or fewer ads, or the 'exact' allocator"
                )
            );
        }

        int[] entries = [.. ads, Market.Empty];
        var slate = new int[market.Slots];
        for (var slot = 0; slot < market.Slots; slot++)
            AddRuns(Math.Max(0, slot - _window), Math.Max(0, slot - _window), slot);

        void AddRuns(int first, int next, int last)
        {
            if (next > last)
                Add(
                    new Variable(
                        last,
                        slate[first..next],
                        market.Prominence[last] * market.Links.Attention(slate, last)
                    )
                );
            for (var i = 0; next <= last && i < entries.Length && deadline?.Spend(500) != true; i++)
            {
                slate[next] = entries[i];
                if (entries[i] == Market.Empty || !slate.AsSpan(first..next).Contains(entries[i]))
                    AddRuns(first, next + 1, last);
            }
        }
    }

    public List<Variable> Variables { get; } = [];

    public IEnumerable<Row> Rows => _rows.Values;

    public static string Name(int[] run) => string.Join('_', run.Select(ad => ad + 1));

    private void Add(Variable variable)
    {
        Variables.Add(variable);
        var slot = variable.Slot;
        var run = variable.Run;
        var ad = variable.Ad;
        if (slot == 0 || _window == 0)
            Term($"slot{slot + 1}", isEquation: true, 1);
        if (slot > 0 && _window > 0)
            Term($"into{slot + 1}_{Name(run[..^1])}", isEquation: true, 0, -1);
        if (slot < _market.Slots - 1 && _window > 0)
            Term($"into{slot + 2}_{Name(run.Length > _window ? run[1..] : run)}", isEquation: true, 0);
        if (ad == Market.Empty)
            return;

        Term($"once{ad + 1}", isEquation: false, 1);
        foreach (var quota in _rules.Quotas)
        {
            foreach (var row in quota.Rows.Of(ad))
                AddToQuota(quota, row, slot);
        }

        foreach (var budget in _rules.Budgets.Select(budget => budget.Source))
            Term(budget.Name, isEquation: false, (double)budget.Capacity, (double)budget.AmountOf(ad));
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
