// The multipliers of the ads and the rules, and two more for each ad that promotes a result. The layouts may show or
// pass over that result whichever ads they take, so these two tie it to its ad:
//  - Once: the ad and the result are not both shown. Each pays the multiplier, and the allowance pays for one.
//  - Promoted: the result is passed over only if the ad is shown. Passing over pays the multiplier, and the ad gets it.
// A real slate never pays more than the allowance, so the bound holds at any multipliers of 0 or more.

using System.Runtime.CompilerServices;
using Spillover.Allocation.Exact.Model;
using Spillover.Allocation.Exact.Penalties;
using Spillover.Allocation.Exact.Vectors;

namespace Spillover.Allocation.Neighbours;

/// <summary>
/// A slate here is a whole page: a candidate, the empty slot, or the complement of a result's number for each slot.
/// </summary>
internal sealed class PageMultipliers : IResources
{
    // Rounding grows with the multipliers, and must not take a bound under the truth.
    private const double Margin = 1e-13;

    private readonly Problem _problem;
    private readonly (int Candidate, int Result)[] _promotions;
    private readonly double[] _values;

    // By result: what passing over all before it pays; and one place on, that with what showing it pays.
    private readonly double[] _paidBefore;
    private readonly double[] _paidToShow;

    public PageMultipliers(Problem problem, Promotions promotions)
    {
        var scratch = problem.Market.Scratch;
        _problem = problem;
        _promotions = promotions.All;
        OfAds = new Multipliers(
            problem.Constraints,
            problem.Candidates,
            problem.Usage,
            countsAds: true,
            problem.Effort
        );
        Count = OfAds.Count + 2 * _promotions.Length;
        _values = scratch.Zeroed<double>(Count);
        Penalty = scratch.Dirty<double>(problem.Candidates.Count + 1);
        _paidBefore = scratch.Zeroed<double>(problem.Market.Results + 2);
        _paidToShow = scratch.Zeroed<double>(problem.Market.Results + 2);
    }

    /// <summary>The first part, as it was last applied.</summary>
    public Multipliers OfAds { get; }

    public int Count { get; }

    public ReadOnlySpan<double> Values => _values.AsSpan(0, Count);

    /// <summary>Each candidate's. Only that of one which promotes a result can be under 0.</summary>
    public double[] Penalty { get; }

    public double Allowance { get; private set; }

    public Span<double> Edit() => _values.AsSpan(0, Count);

    /// <summary>What a step pays for the results that it passes over and shows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double TollOf(Passed results) => _paidToShow[results.Shown + 1] - _paidBefore[results.From];

    /// <summary>The resource that makes passing over a result wait for its ad.</summary>
    public int PromotedOf(int promotion) => OnceOf(promotion) + 1;

    /// <summary>Works out the penalties, the tolls and the allowance.</summary>
    public void Apply()
    {
        Values[..OfAds.Count].CopyTo(OfAds.Edit());
        OfAds.Apply();
        OfAds.Penalty.AsSpan(0, _problem.Candidates.Count + 1).CopyTo(Penalty);
        Allowance = OfAds.Allowance + Margin * Kernels.Sum(Values[OfAds.Count..]);
        if (_promotions.Length == 0)
            return;

        var results = _problem.Market.Results;
        Array.Clear(_paidBefore, 0, results + 2);
        Array.Clear(_paidToShow, 0, results + 2);
        foreach (var (i, (j, result)) in _promotions.Index())
        {
            Penalty[j] += _values[OnceOf(i)] - _values[PromotedOf(i)];
            Allowance += _values[OnceOf(i)];
            _paidBefore[result + 1] = _values[PromotedOf(i)];
            _paidToShow[result + 1] = _values[OnceOf(i)];
        }

        for (var result = 0; result <= results; result++)
        {
            _paidToShow[result + 1] += _paidBefore[result];
            _paidBefore[result + 1] += _paidBefore[result];
        }
    }

    public void WriteExcess(ReadOnlySpan<int> shown, Span<double> excess)
    {
        var emptySlot = _problem.Candidates.EmptySlot;
        Span<int> slate = stackalloc int[shown.Length];
        var reached = shown.Contains(emptySlot) ? _problem.Market.Results : 0;
        for (var slot = 0; slot < shown.Length; slot++)
        {
            slate[slot] = shown[slot] < 0 ? emptySlot : shown[slot];
            reached = Math.Max(reached, ~shown[slot]);
        }

        OfAds.WriteExcess(slate, excess[..OfAds.Count]);
        foreach (var (i, (j, result)) in _promotions.Index())
        {
            var asAd = shown.Count(j);
            var asResult = shown.Count(~result);
            var passedOver = result < reached && asResult == 0 ? 1 : 0;
            excess[OnceOf(i)] = asAd + asResult - 1;
            excess[PromotedOf(i)] = passedOver - asAd;
        }
    }

    private int OnceOf(int promotion) => OfAds.Count + 2 * promotion;
}
