// Finds the opening in which a trial ad, the probe, needs the least value.
//
// A slate's score is a line in the probe's value. So take a good opening, and solve the auction with the probe at the
// value that it needs there. If no slate beats the chosen one, no opening needs less. Otherwise the winner is a better
// opening, and the same is done with it: Newton's method. Each solve has only the shortlisted ads beside the probe. The
// shortlist holds with one more ad, since its argument allows for any ads in the other slots.

using Spillover.Allocation;
using Spillover.Allocation.Exact;
using Spillover.Allocation.Exact.Model;
using Spillover.Allocation.Exact.Sets;
using Spillover.Clicks;
using Spillover.Compilation;
using Spillover.Constraints;
using Spillover.Runtime;

namespace Spillover.Pricing.Thresholds;

/// <summary>What a probe came to.</summary>
/// <param name="Continuation">The probe's, in a cascade.</param>
/// <param name="Best">Its best opening; null if no value gets it clicks.</param>
/// <param name="IsSpacer">Whether it beats the chosen slate with no clicks at all, so that nothing was settled.</param>
internal sealed record Probed(double Continuation, Opening? Best, bool IsSpacer = false)
{
    /// <summary>Under 0, a value of 0 is enough, and some other opening may need still less.</summary>
    public double Needed => Best?.Needed(Continuation) ?? double.PositiveInfinity;
}

internal sealed class Prober
{
    private const double Weight = 1000;
    private const double MostValue = Weight * (double)Limits.Amount;

    private readonly Market _market;
    private readonly ConstraintSet _constraints;
    private readonly int[] _chosen;
    private readonly double _score;
    private readonly Deadline _overall;
    private readonly int[] _kept;
    private readonly string _unusedId = "?";
    private SetsWithAd? _sets;

    public Prober(ConstraintSet constraints, int[] chosen, Deadline overall)
    {
        _market = constraints.Market;
        _constraints = constraints;
        _chosen = chosen;
        _score = _market.Score(chosen, _market.Values);
        _overall = overall;
        Openings = new Openings(_market, _score);

        // A matrix has a row for every ad.
        _kept =
            _market.Links is MatrixLinks
                ? [.. Enumerable.Range(0, _market.Count)]
                : Shortlist.Of(_market, constraints, Effort.Usual, overall).ToArray();
        while (_market.Names.IdNames.Find(_unusedId) >= 0)
            _unusedId += "?";
    }

    public Openings Openings { get; }

    /// <summary>How far the score of a slate must be over the chosen one's to be surely better.</summary>
    public double Tolerance => 2 * Solution.Tolerance * _score;

    /// <summary>
    /// Where only the set of ads matters, the best slate with an ad is the same at any value. With tags, finding that
    /// is quicker than sharing probes. Null elsewhere, or if it would not be quick.
    /// </summary>
    public Probed? InSet(int ad)
    {
        if (_market.Names.Tags is null || !SetSolver.CanSolve(_constraints))
            return null;
        _sets ??= new SetsWithAd(_constraints, _kept, _chosen, _overall, Effort.Usual);
        return _sets.Best(ad) is { } slate ? new Probed(0, Openings.Of(slate, slate.IndexOf(ad))) : null;
    }

    /// <summary>The ad itself is the probe.</summary>
    /// <exception cref="TimeoutException">A solve was not proved in time.</exception>
    public Probed Alone(int ad) => Probe(ad, _market.Items[ad], Openings.ContinuationOf(ad), [], isCopy: false);

    /// <summary>The probe is a changed copy of the ad, which itself stays in the auction.</summary>
    /// <exception cref="TimeoutException">A solve was not proved in time.</exception>
    public Probed Copy(int ad, Ad copy, double continuation, IEnumerable<Opening> known)
    {
        var isCascade = _market.Links.Type == ClickModelType.Cascade;
        copy = copy with { Id = _unusedId, Continuation = isCascade ? continuation : copy.Continuation };
        return Probe(ad, copy, continuation, known, isCopy: true);
    }

    private Probed Probe(int ad, Ad probe, double continuation, IEnumerable<Opening> known, bool isCopy)
    {
        var keepsPlace = !isCopy && _kept.Contains(ad);
        int[] ads = keepsPlace ? _kept : [.. _kept, ad];
        var place = ads.LastIndexOf(ad);
        var auction = Among(ads, place, probe);

        var best = known.Concat(Guesses(ad)).MinBy(opening => opening.Needed(continuation));
        while (true)
        {
            var value = Math.Clamp(best?.Needed(continuation) ?? MostValue, 0, MostValue);
            var (opening, score) = Solve(value);
            var beatsChosen = score > _score + Tolerance;
            if (opening is null)
                return new Probed(continuation, best, IsSpacer: beatsChosen);
            var isBetter = best is null || opening.Needed(continuation) < best.Needed(continuation);
            best = isBetter ? opening : best;
            if (!isBetter || !beatsChosen || value == 0)
                return new Probed(continuation, best);
        }

        (Opening? Opening, double Score) Solve(double value)
        {
            var bid = (decimal)Math.Min(value / Weight, (double)Limits.Amount);
            var (found, score) = BestOf(auction with
            {
                Ads = auction.Ads.SetItem(place, auction.Ads[place] with { Bid = bid }),
            });
            var slot = found.IndexOf(place);
            int[] slate = [.. found.Select(each => each == Market.Empty ? each : ads[each])];
            return (slot < 0 ? null : Openings.Of(slate, slot), score);
        }
    }

    /// <summary>The auction of some ads, of which one is the probe. That one's value is its weighted bid.</summary>
    private Auction Among(int[] ads, int place, Ad probe)
    {
        var items = Array.ConvertAll(ads, ad => _market.Items[ad]);
        var quality = probe.Quality is null ? (double?)null : 1;
        items[place] = probe with { Quality = quality, Weight = Weight, Value = null, Reserve = 0 };
        var auction = _market.Auction with { Ads = [.. items] };
        if (auction.Model is not { Pairs.IsDefaultOrEmpty: false } model)
            return auction;

        HashSet<string> ids = [.. items.Select(ad => ad.Id), .. auction.Organic.Select(result => result.Id)];
        var pairs = model.Pairs.RemoveAll(pair => !ids.Contains(pair.Above) || !ids.Contains(pair.Below));
        return auction with { Model = model with { Pairs = pairs } };
    }

    private (int[] Slate, double Score) BestOf(Auction auction)
    {
        var own = auction.TimeLimit ?? Deadline.DefaultLimit;
        var deadline = new Deadline(own < _overall.Remaining ? own : _overall.Remaining, _overall.Cancellation);
        using var scratch = Scratch.Take();
        var market = Market.Compile(auction, scratch);
        var solution = _overall.Expired() ? default : Plan.Usual.Start(market, deadline).Solve();
        if (!solution.Finished)
            throw new TimeoutException();
        return (solution.Slate.ToArray(), market.Score(solution.Slate.Span, market.Values));
    }

    /// <summary>In each slot of the chosen slate: the ad in another's place, or pushing the rest down.</summary>
    private IEnumerable<Opening> Guesses(int ad)
    {
        var counters = new SlateCounters(_constraints);
        for (var slot = 0; slot < _chosen.Length && !_chosen.Contains(ad); slot++)
        {
            int[] replacing = [.. _chosen[..slot], ad, .. _chosen[(slot + 1)..]];
            int[] pushing = [.. _chosen[..slot], ad, .. _chosen[slot..^1]];
            foreach (var slate in (int[][])[replacing, pushing])
            {
                if (Obeys(slate, slot, counters) && Openings.Of(slate, slot) is { } opening)
                    yield return opening;
            }

            counters.Add(slot, _chosen[slot]);
        }
    }

    /// <summary>Takes out the ads below a slot that would break a rule. False if the slot's own ad does.</summary>
    private static bool Obeys(int[] slate, int first, SlateCounters above)
    {
        if (!above.Allows(first, slate[first]))
            return false;
        for (var slot = first; slot < slate.Length; slot++)
        {
            if (slate[slot] != Market.Empty && !above.Allows(slot, slate[slot]))
                slate[slot] = Market.Empty;
            above.Add(slot, slate[slot]);
        }

        for (var slot = slate.Length - 1; slot >= first; slot--)
            above.Remove(slot);
        return true;
    }
}
