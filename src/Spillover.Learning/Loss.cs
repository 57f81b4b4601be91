namespace Spillover.Learning;

/// <summary>Adds up how surprised some click rates are by the clicks of a log.</summary>
internal sealed class Loss(ClickLog log)
{
    private readonly (double Nats, double Views)[] _slots = new (double, double)[log.Slots];

    /// <inheritdoc cref="ClickLog.LogLoss"/>
    public double LogLoss => _slots.Sum(slot => slot.Nats) / _slots.Sum(slot => slot.Views);

    /// <inheritdoc cref="ClickLog.Perplexity"/>
    public double Perplexity =>
        _slots
            .Where(slot => slot.Views > 0)
            .Select(slot => Math.Exp(slot.Nats / slot.Views))
            .DefaultIfEmpty(double.NaN)
            .Average();

    /// <summary>Minus the log of the chance of a row's clicks and skips.</summary>
    public static double Of(ClickLog log, int row, double rate)
    {
        var clicks = log.Clicks(row);
        var skips = log.Views(row) - clicks;
        return (clicks > 0 ? -clicks * Math.Log(rate) : 0) - (skips > 0 ? skips * Math.Log(1 - rate) : 0);
    }

    /// <summary>Counts a row, and returns its loss.</summary>
    public double Add(int row, double rate)
    {
        var nats = Of(log, row, rate);
        _slots[log.Slot[row]].Nats += nats;
        _slots[log.Slot[row]].Views += log.Views(row);
        return nats;
    }

    public void Add(Loss other)
    {
        foreach (var (slot, (nats, views)) in other._slots.Index())
        {
            _slots[slot].Nats += nats;
            _slots[slot].Views += views;
        }
    }
}
