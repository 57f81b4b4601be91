using Spillover.Input;

namespace Spillover.Analysis;

/// <summary>
/// What a comparison knows of its click model: the evidence for it, and each mechanism's results under each of its
/// refits. How those differ is the model's error. Not safe for threads.
/// </summary>
internal sealed class ModelError(int mechanisms)
{
    private const int Variations = FitNotes.RefitCount + 2;

    // By mechanism: under each refit, then with the clues, and last as it is.
    private readonly Tally[][] _tallies =
    [
        .. Enumerable
            .Range(0, mechanisms)
            .Select(_ => Enumerable.Range(0, Variations).Select(_ => new Tally(hasMargins: false)).ToArray()),
    ];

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
                : $"The click model carries no error{some}, as when it is typed, overridden or fitted by an older "
                    + "release. The intervals take it for exact, and may be far too narrow.";
            return evidence + error;
        }
    }

    /// <param name="auction">The auction.</param>
    /// <param name="measures">By mechanism: under each refit that there is, with the clues, and as it is.</param>
    public void Add(Auction auction, double[][][] measures)
    {
        var evidence = auction.Filling?.Fit.Evidence;
        var hasRefits = measures.All(byRefit => byRefit.Length == Variations);
        _auctions++;
        _withRefits += hasRefits ? 1 : 0;
        _ofExperiments += evidence == FitNotes.Experiment ? 1 : 0;
        _ofAssociations += evidence == FitNotes.Association ? 1 : 0;
        for (var refit = 0; hasRefits && refit < Variations; refit++)
        {
            for (var mechanism = 0; mechanism < mechanisms; mechanism++)
                _tallies[mechanism][refit].Add([.. measures[mechanism][refit], .. measures[0][refit]], timedOut: false);
        }
    }

    /// <summary>A mechanism's result, whose margins then include the model's error if that is known.</summary>
    public MechanismResult Widen(MechanismResult result, int mechanism)
    {
        if (!IsKnown)
            return result;

        MechanismResult[] all = [.. _tallies[mechanism].Select(tally => tally.Result(result.Mechanism))];
        var withClues = all[^2];
        var asItIs = all[^1];
        return Jackknife
            .Widen(result, all[..^2])
            .Change(
                (estimate, measure) =>
                    estimate.Reaching(measure(withClues)!.Value.Difference - measure(asItIs)!.Value.Difference)
            );
    }

    public void Write(BinaryWriter writer)
    {
        foreach (var count in (long[])[_auctions, _withRefits, _ofExperiments, _ofAssociations])
            writer.Write(count);
        foreach (var tally in _tallies.SelectMany(byRefit => byRefit))
            tally.Write(writer);
    }

    public void Merge(BinaryReader reader)
    {
        _auctions += reader.ReadInt64();
        _withRefits += reader.ReadInt64();
        _ofExperiments += reader.ReadInt64();
        _ofAssociations += reader.ReadInt64();
        foreach (var tally in _tallies.SelectMany(byRefit => byRefit))
            tally.Merge(reader);
    }
}
