using System.Collections.Immutable;
using Spillover.Learning.Fitting;
using Spillover.Learning.Reporting;

namespace Spillover.Learning.Choosing;

/// <summary>Compares models on the pages that the links are to come from, and chooses one.</summary>
internal sealed class Study
{
    // Choosing takes some hundreds of fits, so it sees a sample of a long log. The chosen model is then fitted to all.
    private const int MostRowsToChooseBy = 600_000;
    private const int LeastPagesToChooseBy = 50;

    // Terms that only ease the shrinkage of others gain a little on every page, which would pass for a sure gain.
    private const double LeastNatsOfPresence = 10;

    private static readonly ClickModelType[] Downward =
    [
        ClickModelType.Cascade,
        ClickModelType.SlotAd,
        ClickModelType.AdAd,
    ];

    private readonly Pages _all;
    private readonly FitOptions _options;
    private readonly CancellationToken _cancellation;
    private readonly Contest? _onSample;

    public Study(
        ClickLog log,
        Candidate start,
        FitOptions options,
        IProgress<double>? progress,
        CancellationToken cancellation
    )
    {
        Log = log;
        _all = new Pages(log, Enumerable.Range(0, log.Pages));
        _options = options;
        _cancellation = cancellation;
        _onSample = log.Pages < LeastPagesToChooseBy ? null : Hold(start, progress);

        var power = new Lazy<Power>(() => new Power(_onSample!.Position));
        var isFree = options is { Type: null, Window: null };
        Contest = _onSample;
        Judgement = Judgement.Of(log, Contest, isFree, power);
        var isOpen = Judgement.Conclusion == Conclusion.CannotTell;
        if (isOpen && _onSample is { BestRival: not null } && _onSample.Pages != _all)
        {
            Contest = Repeat(_onSample, triesRivals: isFree && power.Value.IsOfRivals);
            Judgement = Judgement.Of(log, Contest, isFree, power);
        }

        Chosen = Choose(start);
        if (PresencePredicts())
            Judgement = Judgement.WithPresence();
    }

    public ClickLog Log { get; }

    /// <summary>Null where the log is too short for one.</summary>
    public Contest? Contest { get; }

    public Judgement Judgement { get; }

    public Candidate Chosen { get; }

    /// <inheritdoc cref="FitResult.GainOfPresence"/>
    public Gain? GainOfPresence { get; private set; }

    /// <summary>The chosen model on all pages, as an auction can use it.</summary>
    public ClickFit FitChosen()
    {
        var near = Contest?.FoldsOf(Chosen).Fits[0];
        var settings = Chosen.Type == ClickModelType.Position ? Chosen with { Presence = PresenceWeight.None } : Chosen;
        var nodes = near?.Nodes.Pages == _all ? near.Nodes : new Parameters(_all, settings);
        var fit = new ClickFit(nodes, settings, _all.Counts, near?.StartFor(nodes) ?? [], _cancellation);
        return fit.WithoutPresence(_all.Counts, _cancellation);
    }

    public ImmutableArray<Factor> Factors()
    {
        if (Contest?.Winner is { } winner)
            return new FactorTable(Contest.FoldsOf(winner)).Strongest();

        return _onSample is { BestRival: { } best, HasEnoughClicks: true }
            ? new FactorTable(_onSample.Loosened(best)).Strongest()
            : [];
    }

    private bool PresencePredicts() =>
        _onSample is { BestRival: not null }
        && GainOfPresence is { } gain
        && gain.IsSure(Contest.StandardErrorsToWin)
        && gain.Mean * _onSample.Pages.All.Count > LeastNatsOfPresence;

    private Pages Sample()
    {
        if (_all.Rows <= MostRowsToChooseBy)
            return _all;

        var highestHash = (double)uint.MaxValue * MostRowsToChooseBy / _all.Rows;
        return new Pages(Log, Enumerable.Range(0, Log.Pages).Where(page => Log.PageHash[page] >> 32 <= highestHash));
    }

    private Contest Hold(Candidate start, IProgress<double>? progress)
    {
        var validation = new CrossValidation(Sample(), _cancellation);
        var types = RivalTypes(Log, _options);
        var position = validation.Position(start);
        var baseline = types.Length == 0 ? position : validation.Baseline(position);
        GainOfPresence = types.Length == 0 ? null : Gain.Of(baseline.LossOfPage, position.LossOfPage);
        return new Contest(validation, baseline, types.SelectMany(RivalsOf));

        List<Folds> RivalsOf(ClickModelType type, int done)
        {
            progress?.Report(0.2 + 0.6 * done / types.Length);
            return validation.Rivals(baseline, type, Windows(type));
        }
    }

    /// <summary>
    /// Where a sample left the question open, all pages judge its best rival, if that showed any promise. They also
    /// judge a model of rivals alone, since the noise of links that the sample couldn't tune might hide their effect.
    /// </summary>
    private Contest Repeat(Contest onSample, bool triesRivals)
    {
        var validation = new CrossValidation(_all, _cancellation);
        var position = validation.Fit(onSample.Position.Settings, onSample.Position);
        var best = onSample.BestRival!;
        List<Folds> rivals = [];
        if (!triesRivals || best.Gain > best.GainError)
            rivals.Add(validation.Fit(best, onSample.FoldsOf(best)));
        if (triesRivals)
            rivals.Add(validation.Fit(CrossValidation.OfRivalsAlone(position.Settings), position));
        return new Contest(validation, position, rivals);
    }

    private Candidate Choose(Candidate start)
    {
        var position = Contest?.Position.Settings ?? start;
        return _options.Type switch
        {
            null => Judgement.Conclusion == Conclusion.Help ? Contest!.Winner! : position,
            ClickModelType.Position => position,
            var type => Contest?.BestRival ?? start with { Type = type.Value, Window = Windows(type.Value)[^1] },
        };
    }

    private static ClickModelType[] RivalTypes(ClickLog log, FitOptions options) =>
        options.Type switch
        {
            ClickModelType.Position => [],
            { } only => [only],
            _ when log.Rows == log.Pages => [],
            _ when options.Columns is null => Downward,
            _ => [.. Downward, ClickModelType.Neighbours],
        };

    /// <summary>They reach 1, 2 and 3 rows up, however far apart the log's slots are, and all slots.</summary>
    private int?[] Windows(ClickModelType type)
    {
        if (type == ClickModelType.Neighbours)
            return [null];
        var held = Log.HeldSlots;
        int Reaching(int rows) =>
            held.Skip(rows).Zip(held, (lower, upper) => lower - upper).DefaultIfEmpty(int.MaxValue).Max();
        int[] lengths = _options.Window is { } window
            ? [window]
            : [Reaching(1), Reaching(2), Reaching(3), int.MaxValue];
        return [.. lengths.Select(length => length < Log.Slots - 1 ? length : (int?)null).Distinct()];
    }
}
