using Spillover.Learning.Fitting;

namespace Spillover.Learning.Choosing;

/// <summary>
/// Position and its rivals, scored on the same pages. A rival wins if it beats position, which may know who else is on
/// the page, and then its own <see cref="Placebo"/>.
/// </summary>
internal sealed class Contest
{
    /// <summary>
    /// A dozen tuned candidates each get a chance to beat position by luck. The conclusions benchmark measures how
    /// often one does.
    /// </summary>
    public const double StandardErrorsToWin = 2.75;

    // Each two folds learn from each other's clicks, so their shared luck counts twice, and a gain of luck alone varies
    // √2 times as much as its standard error says. Against position, the cost of a rival's noise makes up for that. A
    // placebo has the same noise.
    private const double StandardErrorsOverPlacebo = 3.9;

    // With fewer, a standard error means little.
    private const int LeastClicks = 30;

    private readonly CrossValidation _validation;

    // Fits are large, so only those that may be reported are kept.
    private readonly Dictionary<Candidate, Folds> _kept = [];

    /// <param name="validation">Fits on the pages.</param>
    /// <param name="position">As <see cref="CrossValidation.Baseline"/> gives it.</param>
    /// <param name="rivals">Each is fitted as it is taken.</param>
    public Contest(CrossValidation validation, Folds position, IEnumerable<Folds> rivals)
    {
        _validation = validation;
        Position = position;
        Candidates = [position.Settings];
        HasEnoughClicks = Pages.Counts.Sum(row => row.Clicks) >= LeastClicks;
        foreach (var rival in rivals)
            Add(rival);

        if ((Leader ?? BestRival) is { } best)
            OverPlacebo = Placebo.GainOf(FoldsOf(best), validation.Cancellation);
    }

    public Pages Pages => _validation.Pages;

    public Folds Position { get; }

    /// <summary>Position first.</summary>
    public List<Candidate> Candidates { get; }

    public bool HasEnoughClicks { get; }

    /// <summary>The rival with the least log-loss, if there is any rival.</summary>
    public Candidate? BestRival => Candidates.Skip(1).MaxBy(rival => rival.Gain);

    /// <summary>The same among those that beat position by more than chance would.</summary>
    public Candidate? Leader =>
        Candidates
            .Where(rival => HasEnoughClicks && rival.Gain > StandardErrorsToWin * rival.GainError)
            .MaxBy(rival => rival.Gain);

    /// <summary>The gain of the leader, or else of the best rival, over its placebo, if it has one.</summary>
    public Gain? OverPlacebo { get; }

    /// <summary>The leader, unless its placebo does about as well.</summary>
    public Candidate? Winner => OverPlacebo is { } gain && !gain.IsSure(StandardErrorsOverPlacebo) ? null : Leader;

    /// <summary>The fits of position, of the best rival or of the leader.</summary>
    public Folds FoldsOf(Candidate candidate) =>
        candidate.Type == ClickModelType.Position ? Position : _kept[candidate];

    /// <summary>Its fits as an auction could use them.</summary>
    public Folds ServedFoldsOf(Candidate candidate) => _validation.WithoutPresence(FoldsOf(candidate));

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

    private void Add(Folds rival)
    {
        var candidate = rival.Against(Position);
        Candidates.Add(candidate);
        _kept[candidate] = rival;
        foreach (var other in _kept.Keys.Where(other => other != BestRival && other != Leader).ToList())
            _kept.Remove(other);
    }
}
