using Spillover.Compilation;
using Spillover.Constraints;

namespace Spillover.Proposing;

/// <summary>The best slate so far at some values: the bids, or those of a pivot.</summary>
internal sealed record Goal(int[] Slate, double[] Values);

/// <summary>
/// The slates that obey the rules and are one exchange from a goal's: two slots swapped, or one given to another ad or
/// to none. The best under the auction's own model come first. After the last, it goes on from each of those in turn.
/// </summary>
internal sealed class NearSlates(Vicinity vicinity, Goal goal)
{
    // A slot is swapped with no more of the later ones.
    private const int MostSwaps = 8;

    private readonly Market _market = vicinity.Market;
    private readonly PriorityQueue<Exchange, double> _exchanges = new();
    private readonly Queue<int[]> _given = new();
    private int[] _from = [];

    /// <summary>Null once there is none.</summary>
    public int[]? Next()
    {
        while (_exchanges.Count > 0 || TryGoOn())
        {
            int[] slate = [.. _from];
            _exchanges.Dequeue().Apply(slate);
            if (!vicinity.Counters.AllowsAll(slate))
                continue;
            _given.Enqueue(slate);
            return slate;
        }

        return null;
    }

    private bool TryGoOn()
    {
        if ((_from.Length == 0 ? goal.Slate : NextToLeave()) is not { } from)
            return false;
        _from = from;
        ListExchanges(from);
        return _exchanges.Count > 0;
    }

    private int[]? NextToLeave()
    {
        while (!vicinity.Deadline.Expired() && _given.TryDequeue(out var slate))
        {
            var known = vicinity.Left.Count;
            if (vicinity.Left.Add(slate) == known)
                return slate;
        }

        return null;
    }

    private void ListExchanges(int[] from)
    {
        var open = vicinity.Constraints.OpenSlots;
        int[] slots = [.. Enumerable.Range(0, from.Length).Where(slot => SlotMask.Has(open, slot))];
        var newcomers = vicinity.NewcomersTo(from);
        var trial = new int[from.Length];
        foreach (var (place, slot) in slots.Index())
        {
            foreach (var other in slots.AsSpan(place + 1, Math.Min(MostSwaps, slots.Length - place - 1)))
                Offer(new Exchange(slot, from[other], other, from[slot]));
            foreach (var ad in newcomers)
                Offer(new Exchange(slot, ad, slot, ad));
        }

        void Offer(Exchange exchange)
        {
            if (from[exchange.Slot] == exchange.Ad)
                return;
            from.CopyTo(trial.AsSpan());
            exchange.Apply(trial);
            _exchanges.Enqueue(exchange, -_market.Score(trial, goal.Values));
        }
    }

    private readonly record struct Exchange(int Slot, int Ad, int OtherSlot, int OtherAd)
    {
        public void Apply(int[] slate)
        {
            slate[Slot] = Ad;
            slate[OtherSlot] = OtherAd;
        }
    }
}
