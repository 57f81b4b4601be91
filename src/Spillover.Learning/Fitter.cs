using System.Collections.Concurrent;
using Spillover.Learning.Fitting;

namespace Spillover.Learning;

/// <summary>Fits click models. The same log and options give the same model, however many cores there are.</summary>
public static class Fitter
{
    // Choosing takes some thirty fits, so it sees a sample of a long log. The chosen model is then fitted to all of it.
    private const int MostRowsToChooseBy = 1_500_000;
    private const int LeastHeldOutPages = 30;

    // A dozen candidates each get a chance to beat position by luck, so two standard errors would be too few.
    private const double StandardErrorsToWin = 3;

    private static readonly double[] Shrinkages = [0.5, 2, 8, 32];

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
        int[] all = [.. Enumerable.Range(0, log.Pages)];
        var sample = all.Where(page =>
                (log.PageHash[page] >> 32) <= (double)uint.MaxValue * MostRowsToChooseBy / log.Rows
            )
            .ToLookup(page => log.PageHash[page] % 5 == 0);
        int[] heldOut = sample[true].Count() < LeastHeldOutPages ? [] : [.. sample[true]];

        var choice = new Choice(log, new Pages(log, sample[false]), heldOut, cancellationToken);
        var position = new Candidate { EmptySlot = Diagnostics.HasGaps(log) ? EmptySlot.Neutral : EmptySlot.Blocks };
        position =
            heldOut.Length == 0
                ? position
                : choice.Best(Shrinkages.Select(shrinkage => position with { QualityShrinkage = shrinkage }));
        progress?.Report(0.15);

        var rivals = new List<Candidate>();
        ClickModelType[] types =
            options.Type is { } only ? [only]
            : log.Slots == 1 || !log.HasPages ? []
            : [ClickModelType.Cascade, ClickModelType.SlotAd, ClickModelType.AdAd];
        int?[] windows =
        [
            .. (options.Window is { } window ? [window] : new[] { 1, 2, 3, int.MaxValue })
                .Select(length => length < log.Slots - 1 ? length : (int?)null)
                .Distinct(),
        ];
        foreach (var type in types.Where(type => type != ClickModelType.Position))
        {
            rivals.AddRange(choice.Tune([.. windows.Select(length => position with { Type = type, Window = length })]));
            progress?.Report(0.15 + 0.6 * (Array.IndexOf(types, type) + 1) / types.Length);
        }

        var candidates = choice.Against(position, rivals);
        var winners = candidates
            .Skip(1)
            .Where(candidate => candidate.Gain > StandardErrorsToWin * candidate.GainError)
            .ToList();
        var chosen = (options.Type is null ? winners : candidates.Skip(1)).MaxBy(candidate => candidate.Gain)
            ?? candidates[0];
        var fit = new ClickFit(log, new Pages(log, all), chosen, cancellationToken);
        progress?.Report(1);
        return new FitResult(new ModelWriter(log, fit).Write(), chosen)
        {
            Candidates = [.. candidates],
            HeldOutPages = heldOut.Length,
            ExternalitiesHelp = winners.Count > 0,
            Warnings = [.. Diagnostics.Warnings(log, heldOut.Length)],
        };
    }

    /// <summary>
    /// Fits candidates on the training pages, each once, and keeps their scores on the held-out ones.
    /// </summary>
    private sealed class Choice(ClickLog log, Pages training, int[] heldOut, CancellationToken cancellation)
    {
        private readonly ConcurrentDictionary<Candidate, (double[] ByPage, double Perplexity)> _scores = [];

        public Candidate Best(IEnumerable<Candidate> candidates) =>
            Score(candidates).MaxBy(candidate => candidate.Gain)!;

        /// <summary>
        /// Takes one type at several windows, longest last. The shrinkage is tuned on the best of them and then offered
        /// to the others, since too little of it makes a wrong window look best.
        /// </summary>
        public List<Candidate> Tune(Candidate[] windows)
        {
            var best = Best(Enumerable.Reverse(windows));
            var shrinkage = Best(
                Shrinkages.Select(other => best with { LinkShrinkage = other }).Prepend(best)
            ).LinkShrinkage;
            var tuned = Score([
                    .. windows,
                    .. windows.Select(candidate => candidate with { LinkShrinkage = shrinkage }),
                ])
                .GroupBy(candidate => candidate.Window, (_, both) => both.MaxBy(candidate => candidate.Gain)!)
                .ToList();
            var top = tuned.IndexOf(tuned.MaxBy(candidate => candidate.Gain)!);
            if (tuned[top].EmptySlot == EmptySlot.Neutral)
                tuned[top] = Best([tuned[top], tuned[top] with { EmptySlot = EmptySlot.Resets }]);
            return tuned;
        }

        /// <summary>The gain is here the mean log-likelihood itself.</summary>
        private List<Candidate> Score(IEnumerable<Candidate> candidates) =>
            [
                .. candidates
                    .Select(Settings)
                    .Distinct()
                    .ToList()
                    .AsParallel()
                    .AsOrdered()
                    .WithCancellation(cancellation)
                    .Select(candidate =>
                        candidate with
                        {
                            Gain = _scores.GetOrAdd(candidate, Evaluate).ByPage.DefaultIfEmpty().Average(),
                        }
                    ),
            ];

        public List<Candidate> Against(Candidate position, List<Candidate> rivals) =>
            [
                .. Score(rivals.Prepend(position))
                    .Select(candidate =>
                    {
                        var own = _scores[Settings(candidate)];
                        var other = _scores[Settings(position)].ByPage;
                        double[] gains = [.. own.ByPage.Zip(other, (ours, theirs) => ours - theirs)];
                        var mean = gains.DefaultIfEmpty().Average();
                        var error =
                            gains.Length < 2
                                ? 0
                                : Math.Sqrt(
                                    gains.Sum(gain => (gain - mean) * (gain - mean)) / gains.Length / (gains.Length - 1)
                                );
                        return candidate with { Perplexity = own.Perplexity, Gain = mean, GainError = error };
                    }),
            ];

        private static Candidate Settings(Candidate candidate) => candidate with { Gain = 0 };

        private (double[] ByPage, double Perplexity) Evaluate(Candidate candidate)
        {
            if (heldOut.Length == 0)
                return ([], double.NaN);
            var fit = new ClickFit(log, training, candidate, cancellation);
            var byPage = new double[heldOut.Length];
            var rows = new List<(int, double)>();
            for (var i = 0; i < heldOut.Length; i++)
            {
                foreach (var (row, rate) in fit.Rates(heldOut[i]))
                {
                    rows.Add((row, log.LogChance(row, rate)));
                    byPage[i] += rows[^1].Item2;
                }
            }

            return (byPage, log.Perplexity(rows));
        }
    }
}
