using Spillover.Allocation.Exact.Model;

namespace Spillover.Allocation.Exact.Slots;

/// <summary>
/// How fine the relaxation is. It gets finer where its chords make up much of the slack and the work allows,
/// and then stays so for later pivots. A search builds it once and rounds build it often, so each has its own level.
/// </summary>
internal sealed class Levels(Effort effort, Bounder bounder)
{
    private const int Finest = 3;

    // What a level is taken to cost against the one before, until it has been built.
    private const int Growth = 4;

    // A grid is too coarse if its chords make up more than this share of the slack.
    private const double CoarseShare = 0.3;

    // The rounds get a finer grid only if their turn has the work to build that so many times.
    private const int RoundBuilds = 15;

    private readonly double[] _work = new double[Finest + 1];
    private readonly double _expectedWork = bounder.Relaxation.ExpectedWork;

    public int OfRounds { get; private set; }

    public int OfSearch { get; private set; } = bounder.Relaxation.StartsCoarse ? 1 : 0;

    /// <summary>About the nanoseconds that building a level takes.</summary>
    public double WorkOf(int level) =>
        _work[level] > 0 ? _work[level]
        : level == 0 ? _expectedWork
        : Growth * WorkOf(level - 1);

    /// <summary>Call after building a level.</summary>
    public void NoteWork(int level) => _work[level] = bounder.Relaxation.Work;

    /// <summary>Given the error of the chords, the rest of the slack, and the work of a turn.</summary>
    public void RefineSearch(double error, double rest, double work)
    {
        if (IsCoarse(error, rest) && OfSearch < Finest && WorkOf(OfSearch + 1) < work)
            OfSearch++;
    }

    /// <inheritdoc cref="RefineSearch"/>
    public void RefineRounds(double error, double rest, double work)
    {
        if (IsCoarse(error, rest) && OfRounds < OfSearch && WorkOf(OfRounds + 1) * RoundBuilds < work)
            OfRounds++;
    }

    private bool IsCoarse(double error, double rest) =>
        effort.Uses(Device.FinerGrids) && error > CoarseShare * (error + rest);
}
