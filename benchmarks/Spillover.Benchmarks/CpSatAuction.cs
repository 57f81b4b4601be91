using System.Diagnostics;
using Google.OrTools.Sat;

namespace Spillover.Benchmarks;

/// <summary>
/// An auction without links or reserves, as one would write it for CP-SAT: a Boolean for each ad and slot. Where slots
/// are alike and no rule counts distances, an ad that may stand anywhere has a single Boolean. One model serves the
/// slate and its VCG pivots, on one thread. A grid gets its Booleans from <see cref="CpSatGrid"/>.
/// </summary>
internal sealed class CpSatAuction
{
    private const double Units = 1e8;
    private const double LimitSeconds = 10;

    private readonly CpModel _model = new();
    private readonly List<Choice> _choices;
    private readonly Stopwatch _clock = Stopwatch.StartNew();

    public CpSatAuction(Auction auction)
    {
        var rules = auction.Rules ?? new Rules();
        var slots = auction.Slots;
        _choices = auction.Model is null ? ChoicesWithoutLinks(auction) : new CpSatGrid(_model, auction).Choices;
        AtMost(slots.Length, _ => ["all"]);
        AtMost(1, choice => [(choice.Ad.Id, rules.ShowOnce == true ? null : choice.Result)]);
        AtMost(1, choice => [choice.Slot]);
        AtMost(rules.MaxPerAdvertiser, choice => [choice.Ad.Advertiser]);
        AtMost(rules.MaxPerGroup, choice => [choice.Ad.Group]);
        AtMost(rules.MaxPerTag, choice => choice.Ad.Tags);
        if (rules.MinGroupDistance is { } distance)
            AtMost(1, choice =>
                Enumerable.Range(choice.Slot!.Value, distance).Select(end => (object)(choice.Ad.Group, end))
            );
        if (rules.MaxDuration is { } duration)
            _model.Add(Sum(choice => (long)choice.Ad.Duration!) <= (long)duration);
    }

    /// <summary>Null if the time limit struck.</summary>
    public (double Score, double Revenue)? Run()
    {
        if (Best(without: null) is not { } chosen)
            return null;
        var score = chosen.Sum(choice => choice.Worth);
        var revenue = 0.0;
        foreach (var owner in chosen.Where(choice => choice.Result is null).GroupBy(choice => choice.Owner))
        {
            if (Best(owner.Key) is not { } pivot)
                return null;
            revenue += pivot.Sum(choice => choice.Worth) - (score - owner.Sum(choice => choice.Worth));
        }

        return (score, revenue);
    }

    private List<Choice> ChoicesWithoutLinks(Auction auction)
    {
        var slots = auction.Slots;
        var orderIsFree = slots.All(seen => seen == slots[0]) && auction.Rules?.MinGroupDistance is null;
        IEnumerable<int?> PlacesOf(Ad ad) =>
            !ad.Slots.IsDefault ? ad.Slots.Select(slot => (int?)slot - 1)
            : orderIsFree ? [null]
            : Enumerable.Range(0, slots.Length).Select(slot => (int?)slot);
        return
        [
            .. from ad in auction.Ads
            from slot in PlacesOf(ad)
            select new Choice(ad, slot, slots[slot ?? 0] * (double)ad.Bid * (ad.Quality ?? 1), _model.NewBoolVar("")),
        ];
    }

    private List<Choice>? Best(string? without)
    {
        _model.Maximize(Sum(choice => choice.Owner == without ? 0 : (long)Math.Round(Units * choice.Worth)));
        var seconds = Math.Max(0, LimitSeconds - _clock.Elapsed.TotalSeconds);
        using var solver = new CpSolver
        {
            StringParameters = FormattableString.Invariant(
                $"num_workers:1 linearization_level:2 max_time_in_seconds:{seconds}"
            ),
        };
        return solver.Solve(_model) == CpSolverStatus.Optimal
            ? _choices.FindAll(choice => choice.Owner != without && solver.BooleanValue(choice.Taken))
            : null;
    }

    private LinearExpr Sum(Func<Choice, long> weight) =>
        LinearExpr.WeightedSum(_choices.Select(choice => choice.Taken), _choices.Select(weight));

    private void AtMost(int? most, Func<Choice, IEnumerable<object?>> rowsOf)
    {
        var rows = _choices
            .SelectMany(choice => rowsOf(choice).OfType<object>().Select(row => (row, choice.Taken)))
            .GroupBy(each => each.row, each => each.Taken);
        foreach (var row in rows.Where(row => row.Count() > most))
            _model.Add(LinearExpr.Sum(row) <= most!.Value);
    }

    internal sealed record Choice(Ad Ad, int? Slot, double Worth, BoolVar Taken)
    {
        /// <summary>For an organic result, its place among them.</summary>
        public int? Result { get; init; }

        public int Rivals { get; init; }

        public string Owner => Result is null ? Ad.Advertiser ?? $"ad {Ad.Id}" : "the seller";
    }
}
