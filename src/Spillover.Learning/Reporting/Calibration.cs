using System.Collections.Immutable;
using Spillover.Learning.Choosing;
using Spillover.Learning.Fitting;

namespace Spillover.Learning.Reporting;

/// <summary>Held-out views in the order of their predicted rate, in ten bins of about as many each.</summary>
internal static class Calibration
{
    private const int Bins = 10;

    // Rates are first counted in fine steps of their log, which saves sorting the rows.
    private const int StepsToANat = 200;

    public static ImmutableArray<CalibrationBin> Of(Folds folds)
    {
        var log = folds.Fits[0].Nodes.Pages.Log;
        var steps = new Dictionary<int, Tally>();
        for (var fold = 0; fold < Pages.Folds; fold++)
        {
            folds.ForEachHeldOut(fold, (_, row, rate) =>
            {
                var step = (int)(Math.Log(rate) * StepsToANat);
                steps[step] = steps
                    .GetValueOrDefault(step)
                    .Plus(new(log.Views(row), log.Views(row) * rate, log.Clicks(row)));
            });
        }

        var views = steps.Values.Sum(step => step.Views);
        var bins = new Tally[Bins];
        var before = 0.0;
        foreach (var (_, step) in steps.Where(step => step.Value.Views > 0).OrderBy(step => step.Key))
        {
            var bin = Math.Min((int)(Bins * (before + step.Views / 2) / views), Bins - 1);
            bins[bin] = bins[bin].Plus(step);
            before += step.Views;
        }

        return
        [
            .. bins.Where(bin => bin.Views > 0)
                .Select(bin => new CalibrationBin(bin.Expected / bin.Views, bin.Clicks / bin.Views, (long)bin.Views)),
        ];
    }

    private readonly record struct Tally(double Views, double Expected, double Clicks)
    {
        public Tally Plus(Tally other) => new(Views + other.Views, Expected + other.Expected, Clicks + other.Clicks);
    }
}
