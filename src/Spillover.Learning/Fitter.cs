using Spillover.Learning.Choosing;
using Spillover.Learning.Fitting;
using Spillover.Learning.Reporting;

namespace Spillover.Learning;

/// <summary>Fits click models. The same log and options give the same model, however many cores there are.</summary>
public static class Fitter
{
    /// <summary>
    /// Fits prominence, qualities and links by maximum likelihood with shrinkage. Where the log has explored pages, its
    /// other pages tell only of qualities.
    /// </summary>
    /// <param name="log">The clicks.</param>
    /// <param name="options">What not to choose.</param>
    /// <param name="progress">Hears the share of the work that is done, from any thread.</param>
    /// <param name="cancellationToken">Abandons the work.</param>
    /// <exception cref="InvalidLogException">
    /// The options ask for externalities and the log has no pages, or for neighbours with a window.
    /// </exception>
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
        ArgumentOutOfRangeException.ThrowIfLessThan(options.Columns ?? 1, 1, nameof(options));
        ArgumentOutOfRangeException.ThrowIfGreaterThan(options.Columns ?? 1, Limits.Slots, nameof(options));
        if (options is { Type: ClickModelType.Neighbours, Window: not null })
            throw new InvalidLogException("the neighbours model has no window; its reach is the four slots that touch");
        if (!log.HasPages && options.Type is not (null or ClickModelType.Position))
            throw new InvalidLogException(Diagnostics.NeedsPages);

        var experiment = log.Experiment();
        var start = new Candidate
        {
            EmptySlot = log.HasGaps || log.HasResults ? EmptySlot.Neutral : EmptySlot.Blocks,
            ColumnsOfLog = options.Columns ?? 1,
        };
        var study = new Study(experiment ?? log, start, options, progress, cancellationToken);

        var fit = study.FitChosen();
        if (study.Log != log)
            fit = fit.WithQualitiesFrom(new Pages(log, Enumerable.Range(0, log.Pages)), cancellationToken);

        var order = log.HasPages ? OrderCheck.Of(study.Log) : Order.Unknown;
        var evidence = experiment is null || order == Order.NotRandom ? Evidence.Association : Evidence.Experiment;
        var folds = study.Contest?.ServedFoldsOf(study.Chosen);
        var model = ModelWriter.Write(fit, evidence, folds?.Fits ?? []);
        var warnings = Diagnostics.Warnings(log, experiment, order, wasCompared: folds is not null);
        progress?.Report(1);
        return new FitResult(model, study.Chosen, study.Judgement)
        {
            Evidence = evidence,
            Candidates = [.. study.Contest?.Candidates ?? new[] { start, study.Chosen }.Distinct()],
            HeldOutPages = study.Contest?.Pages.All.Count ?? 0,
            GainOfPresence = study.GainOfPresence,
            GainOverPlacebo = study.Contest?.OverPlacebo,
            Factors = study.Factors(),
            Calibration = folds is null ? [] : Calibration.Of(folds),
            Warnings = [.. warnings],
        };
    }
}
