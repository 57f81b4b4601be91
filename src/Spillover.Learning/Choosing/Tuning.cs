using Spillover.Learning.Fitting;

namespace Spillover.Learning.Choosing;

/// <summary>Climbs one shrinkage by factors of 4, and then by 2 towards the better side of the top.</summary>
/// <param name="start">The candidate to tune.</param>
/// <param name="level">Which shrinkage.</param>
/// <param name="fit">Fits a candidate, from the fits of one near it.</param>
internal sealed class Tuning(Folds start, Level level, Func<Candidate, Folds, Folds> fit)
{
    public const double MostShrinkage = 4096;
    private const double LeastShrinkage = 0.125;

    // A smaller gain over the whole log isn't worth another step.
    private const double LeastGainInNats = 0.2;

    private readonly Dictionary<double, double> _natsByShrinkage = [];
    private Folds _best = start;

    public Folds Best()
    {
        _natsByShrinkage[Times(1)] = _best.Nats;
        ClimbBy(4);

        // Where more shrinkage makes no difference, nor does less.
        var isFlat = Times(4) != Times(1) && NatsAt(4) < _best.Nats + LeastGainInNats;
        if (isFlat)
            return _best;

        ClimbBy(0.25);
        TryStep(NatsAt(4) < NatsAt(0.25) ? 2 : 0.5);
        return _best;
    }

    private double Times(double step) =>
        Math.Clamp(_best.Settings.ShrinkageOf(level) * step, LeastShrinkage, MostShrinkage);

    private double NatsAt(double step) => _natsByShrinkage.GetValueOrDefault(Times(step), double.MaxValue);

    private void ClimbBy(double step)
    {
        while (TryStep(step)) { }
    }

    private bool TryStep(double step)
    {
        var shrinkage = Times(step);
        if (_natsByShrinkage.ContainsKey(shrinkage))
            return false;

        var next = fit(_best.Settings.With(level, shrinkage), _best);
        _natsByShrinkage[shrinkage] = next.Nats;
        var isBetter = next.Nats < _best.Nats - LeastGainInNats;
        if (isBetter)
            _best = next;
        return isBetter;
    }
}
