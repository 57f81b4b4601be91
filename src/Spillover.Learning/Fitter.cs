using System.Collections.Immutable;
using Spillover.Learning.Choosing;
using Spillover.Learning.Fitting;
using Spillover.Learning.Reporting;

namespace Spillover.Learning;

/// <summary>Fits click models. The same log and options give the same model, however many cores there are.</summary>
public static class Fitter
{
    // Choosing takes some hundreds of fits, so it sees a sample of a long log. The chosen model is then fitted to all.
    private const int MostRowsToChooseBy = 600_000;
    private const int LeastPagesToChooseBy = 50;

    /// <summary>Fits prominence, qualities and links by maximum likelihood with shrinkage.</summary>
    /// <param name="log">The clicks.</param>
    /// <param name="options">What not to choose.</param>
    /// <param name="progress">Hears the share of the work that is done, from any thread.</param>
    /// <param name="cancellationToken">Abandons the work.</param>
    /// <exception cref="InvalidLogException">The options ask for externalities, and the log has no pages.</exception>
    public static FitResult Fit(
        ClickLog log,
        FitOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(log);
        options ??= new FitOptions();
        ArgumentOutOfRangeException.ThrowIfLessThan(options.Window ?? 1, 1, nameof(options));
        if (!log.HasPages && options.Type is not (null or ClickModelType.Position))
            throw new InvalidLogException(Diagnostics.NeedsPages);

        var all = new Pages(log, Enumerable.Range(0, log.Pages));
        var start = new Candidate { EmptySlot = log.HasGaps || log.HasResults ? EmptySlot.Neutral : EmptySlot.Blocks };
        var onSample =
            log.Pages < LeastPagesToChooseBy ? null : Hold(Sample(all), start, options, progress, cancellationToken);
        var power = new Lazy<Power>(() => new Power(onSample!.Position));
        var isFree = options is { Type: null, Window: null };
        var contest = onSample;
        var judgement = Judgement.Of(log, contest, isFree, power);
        if (
            onSample is { BestRival: not null }
            && onSample.Pages != all
            && judgement.Conclusion == Conclusion.CannotTell
        )
        {
            contest = Repeat(onSample, all, triesRivals: isFree && power.Value.IsOfRivals, cancellationToken);
            judgement = Judgement.Of(log, contest, isFree, power);
        }

        var chosen = Choose(log, contest, start, options, judgement);
        var folds = contest?.FoldsOf(chosen);
        var nodes = contest?.Pages == all ? folds!.Fits[0].Nodes : new Parameters(all, chosen);
        var fit = new ClickFit(nodes, chosen, all.Counts, folds?.Fits[0].StartFor(nodes) ?? [], cancellationToken);
        progress?.Report(1);
        return new FitResult(new ModelWriter(fit).Write(), chosen, judgement)
        {
            Candidates = contest is null ? [.. new[] { start, chosen }.Distinct()] : [.. contest.Candidates],
            HeldOutPages = contest?.Pages.All.Count ?? 0,
            Factors = FactorsOf(contest?.Winner is null ? onSample : contest),
            Calibration = folds is null ? [] : Calibration.Of(folds),
            Warnings = [.. Diagnostics.Warnings(log, wasCompared: contest is not null)],
        };
    }

    private static Pages Sample(Pages all)
    {
        var log = all.Log;
        if (all.Rows <= MostRowsToChooseBy)
            return all;
        var highestHash = (double)uint.MaxValue * MostRowsToChooseBy / all.Rows;
        return new Pages(log, Enumerable.Range(0, log.Pages).Where(page => log.PageHash[page] >> 32 <= highestHash));
    }

    private static Contest Hold(
        Pages pages,
        Candidate start,
        FitOptions options,
        IProgress<double>? progress,
        CancellationToken cancellation
    )
    {
        var validation = new CrossValidation(pages, cancellation);
        var contest = new Contest(validation, validation.Position(start));
        var types = RivalTypes(pages.Log, options);
        foreach (var (done, type) in types.Index())
        {
            progress?.Report(0.15 + 0.6 * done / types.Length);
            validation.Rivals(contest.Position, type, Windows(pages.Log, options)).ForEach(contest.Add);
        }

        progress?.Report(0.75);
        return contest;
    }

    /// <summary>
    /// Where a sample left the question open, all pages judge its best rival, if that showed any promise. They also
    /// judge a model of rivals alone, since the noise of links that the sample couldn't tune might hide their effect.
    /// </summary>
    private static Contest Repeat(Contest onSample, Pages all, bool triesRivals, CancellationToken cancellation)
    {
        var validation = new CrossValidation(all, cancellation);
        var contest = new Contest(validation, validation.Fit(onSample.Position.Settings, onSample.Position));
        var best = onSample.BestRival!;
        if (!triesRivals || best.Gain > best.GainError)
            contest.Add(validation.Fit(best, onSample.FoldsOf(best)));
        if (triesRivals)
            contest.Add(validation.Fit(CrossValidation.OfRivalsAlone(contest.Position.Settings), contest.Position));
        return contest;
    }

    private static Candidate Choose(
        ClickLog log,
        Contest? contest,
        Candidate start,
        FitOptions options,
        Judgement judgement
    )
    {
        var position = contest?.Position.Settings ?? start;
        return options.Type switch
        {
            null => judgement.Conclusion == Conclusion.Help ? contest!.Winner! : position,
            ClickModelType.Position => position,
            var type => contest?.BestRival ?? start with { Type = type.Value, Window = Windows(log, options)[^1] },
        };
    }

    private static ImmutableArray<Factor> FactorsOf(Contest? contest)
    {
        if (contest is not { BestRival: { } best, HasEnoughClicks: true })
            return [];
        var folds = contest.Winner is { } winner ? contest.FoldsOf(winner) : contest.Loosened(best);
        return new FactorTable(folds).Strongest();
    }

    private static ClickModelType[] RivalTypes(ClickLog log, FitOptions options) =>
        options.Type switch
        {
            ClickModelType.Position => [],
            { } only => [only],
            _ => log.Rows == log.Pages ? [] : [ClickModelType.Cascade, ClickModelType.SlotAd, ClickModelType.AdAd],
        };

    /// <summary>They reach 1, 2 and 3 rows up, however far apart the log's slots are, and the whole page.</summary>
    private static int?[] Windows(ClickLog log, FitOptions options)
    {
        var held = log.HeldSlots;
        int Reaching(int rows) =>
            held.Skip(rows).Zip(held, (lower, upper) => lower - upper).DefaultIfEmpty(int.MaxValue).Max();
        int[] lengths = options.Window is { } window ? [window] : [Reaching(1), Reaching(2), Reaching(3), int.MaxValue];
        return [.. lengths.Select(length => length < log.Slots - 1 ? length : (int?)null).Distinct()];
    }
}
