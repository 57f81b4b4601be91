using Spillover.Learning.Fitting;

namespace Spillover.Learning.Choosing;

/// <summary>Position and its rivals, scored on the same pages, and which of them wins.</summary>
internal sealed class Contest
{
    /// <summary>
    /// A dozen tuned candidates each get a chance to beat position by luck. The conclusions benchmark measures how
    /// often one does.
    /// </summary>
    public const double StandardErrorsToWin = 2.75;

    // With fewer, a standard error means little.
    private const int LeastClicks = 30;

    private readonly CrossValidation _validation;

    // Fits are large, so only those that may be reported are kept.
    private readonly Dictionary<Candidate, Folds> _kept = [];

    public Contest(CrossValidation validation, Folds position)
    {
        _validation = validation;
        Position = position;
        Candidates = [position.Settings];
        HasEnoughClicks = Pages.Counts.Sum(row => row.Clicks) >= LeastClicks;
    }

    public Pages Pages => _validation.Pages;

    public Folds Position { get; }

    /// <summary>Position first.</summary>
    public List<Candidate> Candidates { get; }

    public bool HasEnoughClicks { get; }

    /// <summary>The rival with the least log-loss, if there is any rival.</summary>
    public Candidate? BestRival => Candidates.Skip(1).MaxBy(rival => rival.Gain);

    /// <summary>The same among those that beat position by more than chance would.</summary>
    public Candidate? Winner =>
        Candidates
            .Where(rival => HasEnoughClicks && rival.Gain > StandardErrorsToWin * rival.GainError)
            .MaxBy(rival => rival.Gain);

    /// <summary>The fits of position, of the best rival or of the winner.</summary>
    public Folds FoldsOf(Candidate candidate) =>
        candidate.Type == ClickModelType.Position ? Position : _kept[candidate];

    public void Add(Folds rival)
    {
        var candidate = rival.Against(Position);
        Candidates.Add(candidate);
        _kept[candidate] = rival;
        foreach (var other in _kept.Keys.Where(other => other != BestRival && other != Winner).ToList())
            _kept.Remove(other);
    }

    /// <summary>
    /// The best rival with little shrinkage. Where no rival wins, tuning has pressed its factors together, and their
    /// intervals would claim more than the log knows.
    /// </summary>
    public Folds Loosened(Candidate rival)
    {
        var loose = new Candidate();
        var settings = rival with
        {
            LinkShrinkage = loose.LinkShrinkage,
            GroupLinkShrinkage = loose.GroupLinkShrinkage,
        };
        return _validation.Fit(settings, FoldsOf(rival));
    }
}
