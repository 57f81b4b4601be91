// Chooses the multipliers, by the proximal bundle method. Nothing here affects what is proved, only how fast.
//
// A relaxed slate's score − penalties + allowance is a plane over the multipliers, and the bound is the highest of all
// such planes. The planes of the slates met so far are a model of it. Each round goes to the model's lowest point
// within reach of the centre, builds the relaxation there, and adds its best slate. If the bound fell by a fair share
// of what the model promised, that point is the new centre.
//
// Since no plane is forgotten while it matters, the method ends on the best multipliers exactly. Where many slates tie,
// nothing less will do: at a bound that is a millionth too high, the search must try them all.

using Spillover.Allocation.Exact.Model;
using Spillover.Allocation.Exact.Penalties;
using Spillover.Allocation.Exact.Solving;

namespace Spillover.Allocation.Exact.Slots.Bundles;

internal sealed class Bundle
{
    // Shares of the promised fall: enough to move the centre, and enough to double the reach.
    private const double FairShare = 0.05;
    private const double GoodShare = 0.5;

    // After so many rounds at one centre, a plane that lies so many promises under it halves the reach.
    private const int Patience = 3;

    private const int MostWidenings = 8;

    // It is settled once a step promises less than this share of the slack, or of the error of the chords.
    private const double SettledShare = 0.02;

    // In one of so many rounds, the relaxed slate is made a real one.
    private const int RoundsPerRepair = 3;

    // Against the size of a usual multiplier. They keep every number finite, however many turns there are.
    private const double LeastReach = 1e-14;
    private const double MostReach = 1e4;

    // As a share of the score, heights this close are the same.
    private const double Rounding = 1e-12;

    private readonly IResources _multipliers;
    private readonly Solve _solve;
    private readonly IPenalisedBound _bounder;
    private readonly Planes _planes;
    private readonly Axes _axes;
    private readonly ModelMinimum _minimum;
    private readonly PlaneSlates _slates;
    private double _incumbentScore;

    // How far a step goes for each unit of slope; 0 before the first. And the model's height at the end of that step.
    private double _reach;
    private double _promised;
    private int _roundsAtCentre;

    public Bundle(Problem problem, IResources multipliers, Solve solve, IPenalisedBound bounder)
    {
        _multipliers = multipliers;
        _solve = solve;
        _bounder = bounder;
        _planes = new Planes(multipliers.Count, problem.Market.Scratch);
        _axes = new Axes(problem, multipliers, _planes);
        _slates = new PlaneSlates(problem, _planes);
        _minimum = new ModelMinimum(_planes, problem.Market.Scratch);
    }

    /// <summary>Whether there have been any rounds since <see cref="Forget"/>.</summary>
    public bool IsStarted { get; private set; }

    /// <summary>Whether more rounds would close little of the slack.</summary>
    public bool IsSettled { get; private set; }

    /// <summary>The model's height at the centre: about what the bound would be there without chords.</summary>
    public double Estimate { get; private set; }

    /// <summary>
    /// How far the last round's bound was over its own slate's plane. That is the error of the chords.
    /// </summary>
    public double Error { get; private set; }

    /// <summary>The next rounds start from the multipliers as they then are, with no planes.</summary>
    public void Forget() => IsStarted = false;

    /// <inheritdoc cref="PlaneSlates.MeanUses"/>
    public List<(int Candidate, double Mean)> MeanUses() => _slates.MeanUses();

    public Snapshot TakeSnapshot() => new([.. _multipliers.Values], _slates.Recent());

    /// <summary>Goes back to a snapshot at the same values. The limits on counts may differ.</summary>
    public void Resume(Snapshot snapshot)
    {
        snapshot.Multipliers.CopyTo(_multipliers.Edit());
        Start();
        foreach (var (slate, score) in snapshot.Slates)
            AddPlane(slate, score);
    }

    /// <summary>
    /// Makes at most so many rounds, and leaves the multipliers at the centre. Returns the lowest bound.
    /// </summary>
    public double Improve(int rounds)
    {
        if (!IsStarted)
            Start();
        var lowest = double.PositiveInfinity;
        IsSettled = false;
        for (var round = 0; round < rounds && IsStarted && !IsSettled; round++)
        {
            _axes.WriteMultipliers(atStep: true);
            var bound = _bounder.Rebuild(repairs: round % RoundsPerRepair == 0);
            lowest = Math.Min(lowest, bound);
            if (!_solve.IsOpen(lowest))
                return lowest;
            IsStarted = Learn(bound);
        }

        _axes.WriteMultipliers(atStep: false);
        return lowest;
    }

    private void Start()
    {
        IsStarted = true;
        _incumbentScore = 0;
        _reach = 0;
        _roundsAtCentre = 0;
        _minimum.Clear();
        _axes.Start();
    }

    /// <summary>Takes in a round's slate, and plans the next step. False if there is no room for its plane.</summary>
    private bool Learn(double bound)
    {
        // The incumbent's plane keeps the model from promising less than is possible.
        var incumbent = _solve.Incumbent;
        if (incumbent.Score > _incumbentScore)
            AddPlane(incumbent.Shown, incumbent.Score);
        _incumbentScore = incumbent.Score;
        if (AddPlane(_bounder.RelaxedSlate, _bounder.RelaxedScore) is not { } plane)
            return false;

        Error = bound - _planes.HeightAtStep(plane);
        if (_reach == 0)
            _reach = (bound - incumbent.Score) / Math.Max(_planes.Steepness(plane), 1e-9);
        else
            JudgeStep(plane);
        PlanStep();
        return true;
    }

    private int? AddPlane(ReadOnlySpan<int> slate, double score)
    {
        var plane = _axes.AddPlane(slate, score);
        if (plane is not null)
            _slates.Set(plane.Value, slate, score);
        return plane;
    }

    private void JudgeStep(int plane)
    {
        var centre = _planes.HighestAtCentre();
        var fall = centre - Math.Max(_planes.HeightAtStep(plane), _promised);
        var promise = centre - _promised;
        _roundsAtCentre++;
        if (fall > 0 && fall >= FairShare * promise)
        {
            _planes.MoveCentre();
            _reach *= fall >= GoodShare * promise ? 2 : 1;
            _roundsAtCentre = 0;
        }
        else if (_roundsAtCentre >= Patience && centre - _planes.HeightAtCentre(plane) > Patience * promise)
        {
            _reach /= 2;
            _roundsAtCentre = 0;
        }
    }

    /// <summary>A step that promises little is widened, for as long as the model still slopes at its end.</summary>
    private void PlanStep()
    {
        var rounding = Rounding * _solve.Incumbent.Score;
        Estimate = _planes.HighestAtCentre();
        var little = SettledShare * Math.Max(Estimate - _solve.Incumbent.Score, 0);
        FindStep(rounding);
        for (var widenings = 0; widenings < MostWidenings && Estimate - _promised < little; widenings++)
        {
            if (_axes.FallBeyondStep(_reach) <= little)
                break;
            _reach *= 4;
            FindStep(rounding);
        }

        // Only rounding can make a step go uphill, and it grows with the reach.
        if (_promised > Estimate + 10 * rounding)
            _reach /= 4;
        IsSettled = Estimate - _promised < Math.Max(little, SettledShare * Error);
    }

    private void FindStep(double rounding)
    {
        _reach = Math.Clamp(_reach, LeastReach * _axes.Scale, MostReach * _axes.Scale);
        _promised = _minimum.Find(_reach, rounding);
    }
}
