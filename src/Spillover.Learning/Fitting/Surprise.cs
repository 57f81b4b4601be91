namespace Spillover.Learning.Fitting;

/// <summary>Adds up minus the log of the chance of some clicks, with few logarithms.</summary>
internal sealed class Surprise
{
    private const double Tiny = 1e-100;

    private double _nats;

    // That of the rows which were seen once, until it grows too small.
    private double _chance = 1;

    public double Nats => _nats - Math.Log(_chance);

    public void Add(ReadOnlySpan<(double Views, double Clicks)> counts, ReadOnlySpan<double> rates)
    {
        for (var i = 0; i < rates.Length; i++)
        {
            var (views, clicks) = counts[i];
            var rate = rates[i];
            if (views == 1 && rate > Tiny && _chance > Tiny)
                _chance *= clicks * rate + (1 - clicks) * (1 - rate);
            else if (views > 0)
                AddByLogs(views, clicks, rate);
        }
    }

    private void AddByLogs(double views, double clicks, double rate)
    {
        _nats -= (clicks > 0 ? clicks * Math.Log(rate) : 0) + (views - clicks) * Math.Log(1 - rate);
        if (_chance > Tiny)
            return;

        _nats -= Math.Log(_chance);
        _chance = 1;
    }
}
