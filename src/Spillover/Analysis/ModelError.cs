using System.Collections.Immutable;
using Spillover.Input;

namespace Spillover.Analysis;

/// <summary>
/// What a comparison knows of its click model: the evidence for it, and each mechanism's results under each of its
/// refits. How those differ is the model's error. Not safe for threads.
/// </summary>
internal sealed class ModelError(int mechanisms)
{
    // A log shows only some of what a visitor wants. The rest is taken to matter as much again.
    private const double ReachOfClues = 2;

    // By refit and mechanism.
    private readonly Tally[][] _underRefits =
    [
        .. Enumerable.Range(0, FitNotes.RefitCount).Select(_ => Tallies(mechanisms)),
    ];

    // By mechanism.
    private readonly Tally[] _withClues = Tallies(mechanisms);

    private long _auctions;
    private long _withRefits;
    private long _ofExperiments;
    private long _ofAssociations;

    public bool IsKnown => _auctions > 0 && _withRefits == _auctions;

    public string? Evidence =>
        _ofAssociations > 0 ? FitNotes.Association
        : _ofExperiments > 0 && _ofExperiments == _auctions ? FitNotes.Experiment
        : null;

    public string Note
    {
        get
        {
            var evidence = Evidence switch
            {
                FitNotes.Experiment => "The evidence for the click model is an experiment. ",
                FitNotes.Association =>
                    "The evidence for the click model is an association: other slates may not get the clicks that it "
                        + "predicts. Fit it on explored pages to be sure. ",
                _ => "",
            };
            var some = _withRefits == 0 ? "" : $" in {Wording.Count(_auctions - _withRefits, "auction")}";
            var error = IsKnown
                ? "The intervals include the error of the click model."
                : $"The click model carries no error{some}, as when it is typed, overridden, recorded or fitted by "
                    + "an older release. The intervals take it for exact, and may be far too narrow.";
            return evidence + error;
        }
    }

    private IEnumerable<Tally> AllTallies => _underRefits.Append(_withClues).SelectMany(byMechanism => byMechanism);

    /// <param name="auction">The auction.</param>
    /// <param name="outcomes">By mechanism.</param>
    /// <param name="measures">Gives what a <see cref="Tally"/> adds up of an outcome.</param>
    public void Add(Auction auction, ImmutableArray<Outcome> outcomes, Func<Outcome, double[]> measures)
    {
        var evidence = auction.Filling?.Fit?.Evidence;
        _auctions++;
        _ofExperiments += evidence == FitNotes.Experiment ? 1 : 0;
        _ofAssociations += evidence == FitNotes.Association ? 1 : 0;
        if (!outcomes.All(outcome => outcome.Variants?.UnderRefits.Length == FitNotes.RefitCount))
            return;

        _withRefits++;
        AddTo(_withClues, variants => variants.WithClues);
        foreach (var (refit, tallies) in _underRefits.Index())
            AddTo(tallies, variants => variants.UnderRefits[refit]);

        void AddTo(Tally[] tallies, Func<Variants, Outcome> variant)
        {
            var ofBaseline = measures(variant(outcomes[0].Variants!));
            foreach (var (tally, outcome) in tallies.Zip(outcomes))
                tally.Add([.. measures(variant(outcome.Variants!)), .. ofBaseline], timedOut: false);
        }
    }

    /// <summary>A mechanism's result, whose margins then include the model's error if that is known.</summary>
    /// <param name="result">At any bids.</param>
    /// <param name="mechanism">Its place.</param>
    /// <param name="logged">Its result at the logged bids, from which the error is taken.</param>
    public MechanismResult Widen(MechanismResult result, int mechanism, MechanismResult logged)
    {
        if (!IsKnown)
            return result;

        var withClues = _withClues[mechanism].Result(result.Mechanism);
        double Shift(Func<MechanismResult, Estimate?> measure) =>
            measure(withClues)!.Value.Difference - measure(logged)!.Value.Difference;

        var widened = Jackknife.Widen(
            result,
            [.. _underRefits.Select(each => each[mechanism].Result(result.Mechanism))]
        );
        return widened.Change((estimate, measure) => estimate.Reaching(ReachOfClues * Shift(measure)));
    }

    public void Write(BinaryWriter writer)
    {
        foreach (var count in (long[])[_auctions, _withRefits, _ofExperiments, _ofAssociations])
            writer.Write(count);
        foreach (var tally in AllTallies)
            tally.Write(writer);
    }

    public void Merge(BinaryReader reader)
    {
        _auctions += reader.ReadInt64();
        _withRefits += reader.ReadInt64();
        _ofExperiments += reader.ReadInt64();
        _ofAssociations += reader.ReadInt64();
        foreach (var tally in AllTallies)
            tally.Merge(reader);
    }

    private static Tally[] Tallies(int count) =>
        [.. Enumerable.Range(0, count).Select(_ => new Tally(hasMargins: false))];
}
