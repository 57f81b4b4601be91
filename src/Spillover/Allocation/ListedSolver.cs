// The best of the slates that the caller lists, at the caller's click rates: the paper's maximal-in-range mechanism.
//
// Every slate is scored once at the bids. A pivot only lowers values, so a slate that was then behind the pivot's best
// so far needs no second look.

using Spillover.Compilation;
using Spillover.Constraints;
using Spillover.Input;
using Spillover.Runtime;

namespace Spillover.Allocation;

internal sealed class ListedSolver : IRangeSolver
{
    // Scores this close, relatively, differ only by the order of their sums.
    private const double Tied = 1e-14;

    private readonly Market _market;
    private readonly SlateList _list;
    private readonly ListedRange _range;
    private readonly Deadline _deadline;

    // By place in the range: the score at the bids, and that at the values of the last solve or else 0.
    private readonly double[] _scores;
    private readonly double[] _latest;

    public ListedSolver(Market market, Deadline deadline)
    {
        _market = market;
        _list = market.List!;
        _range = new ListedRange(market, _list);
        _deadline = deadline;
        _scores = market.Scratch.Dirty<double>(_list.Count);
        _latest = market.Scratch.Dirty<double>(_list.Count);
        for (var place = 0; place < _range.Numbers.Length; place++)
            _scores[place] = market.ScoreAsListed(_range.Numbers[place], market.Values);
    }

    /// <summary>Whether any listed slate may be shown.</summary>
    public bool HasSlates => !_range.Numbers.IsEmpty;

    /// <summary>The optimum is that of the list.</summary>
    public double? Guarantee => 1;

    public IEnumerable<AuctionWarning> Warnings(ReadOnlySpan<int> chosen) => _range.Warnings(chosen.ToArray());

    public Solution Solve() => BestOf(_scores.AsSpan(0, _range.Numbers.Length));

    /// <summary>It is quick, so it ends even past the deadline.</summary>
    public Solution Pivot(ReadOnlySpan<double> values)
    {
        var numbers = _range.Numbers;
        var best = 0.0;
        for (var place = 0; place < numbers.Length; place++)
        {
            var isBehind = _scores[place] < best * (1 - Tied);
            _latest[place] = isBehind ? 0 : _market.ScoreAsListed(numbers[place], values);
            best = Math.Max(best, _latest[place]);
        }

        _deadline.Spend(numbers.Length);
        return BestOf(_latest.AsSpan(0, numbers.Length));
    }

    private Solution BestOf(ReadOnlySpan<double> scores)
    {
        var highest = 0.0;
        foreach (var score in scores)
            highest = Math.Max(highest, score);

        var best = SlateList.None;
        for (var place = 0; place < scores.Length; place++)
        {
            var number = _range.Numbers[place];
            var isTied = scores[place] >= highest * (1 - Tied);
            if (isTied && (best == SlateList.None || Precedence(number).CompareTo(Precedence(best)) < 0))
                best = number;
        }

        var slate = _market.EmptySlate();
        if (best != SlateList.None)
            _list[best].CopyTo(slate.Span);
        return new Solution(slate, Finished: true, highest);
    }

    /// <summary>
    /// Of tied slates, the one with the fewest ads without clicks wins, and then that with the most ads. The rest is by
    /// lot, whatever the order of the list.
    /// </summary>
    private (int Unclicked, int WithoutAd, ulong Lot) Precedence(int number)
    {
        var slate = _list[number];
        var unclicked = 0;
        var lot = _market.Salt;
        for (var slot = 0; slot < slate.Length; slot++)
        {
            unclicked += slate[slot] != Market.Empty && _list.RatesOf(number)[slot] == 0 ? 1 : 0;
            lot = Hash.Of(_market.Id(slate[slot]), lot);
        }

        return (unclicked, slate.Count(Market.Empty), lot);
    }
}
