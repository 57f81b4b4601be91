// Predicted over observed clicks. A page's rows share a visitor, so the error of the ratio is taken from how whole
// pages scatter about it. Where pages are few, as in a log of totals, it is at least that of independent views.

using System.Collections.Immutable;
using System.Runtime.InteropServices;

namespace Spillover.Learning.Reporting;

internal static class ClickRatios
{
    private const double NormalErrors = 1.96;

    // If so many clicks are expected, there is none in one log of forty.
    private const double MostClicksMissed = 3.69;

    /// <param name="log">The clicks.</param>
    /// <param name="rates">For each of its rows.</param>
    /// <param name="nameOf">Sorts its rows.</param>
    public static ImmutableArray<ClickRatio> Of(ClickLog log, double[] rates, Func<int, string> nameOf)
    {
        var totals = new Dictionary<string, Total>();
        for (var page = 0; page < log.Pages; page++)
        {
            for (var row = log.PageStart[page]; row < log.PageStart[page + 1]; row++)
            {
                if (log.Views(row) == 0)
                    continue;

                ref var total = ref CollectionsMarshal.GetValueRefOrAddDefault(totals, nameOf(row), out _);
                total ??= new Total();
                total.Add(page, log.Views(row), rates[row], log.Clicks(row));
            }
        }

        return [.. totals.Select(total => total.Value.Ratio(total.Key))];
    }

    private sealed class Total
    {
        private long _views;
        private long _observed;
        private double _predicted;
        private int _page = -1;
        private (double Predicted, double Observed) _onPage;
        private (double Predicted, double Both, double Observed) _squares;

        public void Add(int page, long views, double rate, long clicks)
        {
            if (page != _page)
                EndPage();
            _page = page;
            _views += views;
            _observed += clicks;
            _predicted += views * rate;
            _onPage = (_onPage.Predicted + views * rate, _onPage.Observed + clicks);
        }

        public ClickRatio Ratio(string name)
        {
            if (_observed == 0)
                return new ClickRatio(
                    name,
                    _views,
                    _predicted,
                    0,
                    _predicted / MostClicksMissed,
                    double.PositiveInfinity
                );

            EndPage();
            var scale = _predicted > 0 ? _observed / _predicted : 0;
            var ofPages = _squares.Observed - 2 * scale * _squares.Both + scale * scale * _squares.Predicted;
            var ofViews = _observed * (1 - _observed / (_views + 1.0));
            var spread = Math.Exp(NormalErrors * Math.Sqrt(Math.Max(ofPages, ofViews)) / _observed);
            var ratio = _predicted / _observed;
            return new ClickRatio(name, _views, _predicted, _observed, ratio / spread, ratio * spread);
        }

        private void EndPage()
        {
            var (predicted, observed) = _onPage;
            _squares.Predicted += predicted * predicted;
            _squares.Both += predicted * observed;
            _squares.Observed += observed * observed;
            _onPage = default;
        }
    }
}
