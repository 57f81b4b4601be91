namespace Spillover.Verification;

/// <summary>
/// Runs a <see cref="Search"/> to its end. A tighter bound shortens the search but takes time too, so the two take
/// turns, each longer than the last. Nothing here can change the answer, only how soon it comes.
/// </summary>
internal sealed class Searcher(Page page, RuleBook rules, Clock clock)
{
    private const int FirstRounds = 3;
    private const int FirstBranches = 100_000;
    private const int FirstDetailPerSlot = 4;

    // The steps get this much shorter after so many rounds that don't lower the bound.
    private const double Slowing = 0.6;
    private const int Patience = 3;

    // Both carry over to the next search, whose values are much the same.
    private readonly Penalties _penalties = new(page, rules);
    private int _detail = FirstDetailPerSlot * page.Slots;

    /// <summary>The slate that a goal asks for at some values, or null if there is none.</summary>
    /// <exception cref="TimeoutException">The time is up.</exception>
    public int[]? Find(double[] values, Goal goal)
    {
        if (page.List is { } list)
            return FindAmong(list.Slates, values, goal);
        var eligible = Enumerable.Range(0, page.Ads).Where(page.IsEligible);
        var field = new Field(values, [.. eligible.OrderByDescending(ad => values[ad])]);
        if (page.Grid is not null || page.ShowsOnce)
        {
            new GridSearch(page, rules, field, clock).Run(goal);
            return goal.Found;
        }

        for (var turn = 1; ; turn++)
        {
            var penalised = Tighten(field, goal.ToBeat, rounds: FirstRounds * turn * turn);
            var unpenalised = new Bound(page, rules, field, new double[page.Ads], _detail, clock);
            var search = new Search(page, rules, field, penalised, unpenalised, clock);
            if (search.Run(goal, _penalties.Allowance, branches: (long)(FirstBranches * Math.Pow(2, turn - 1))))
                return goal.Found;
            _detail += page.Slots * turn;
        }
    }

    /// <summary>Adjusts the penalties for some rounds, and keeps those that gave the lowest bound.</summary>
    private Bound Tighten(Field field, double target, int rounds)
    {
        var lowest = Evaluate(field);
        var last = lowest;
        var pace = 1.0;
        var stalled = 0;
        for (var round = 1; round < rounds && lowest.Height > target; round++)
        {
            var chosen = AdsChosenBy(last.Bound);
            _penalties.Adjust(chosen.Where(ad => ad >= 0), drop: pace * (last.Height - target));
            _detail += chosen.Contains(Page.Ideal) ? page.Slots : 0;
            last = Evaluate(field);
            stalled = last.Height < lowest.Height ? 0 : stalled + 1;
            if (stalled == 0)
                lowest = last;
            else if (stalled % Patience == 0)
                pace *= Slowing;
        }

        _penalties.Tolls = lowest.Tolls;
        return lowest.Bound;
    }

    /// <summary>The bound at the present tolls, and what it says of all slots.</summary>
    private int[]? FindAmong(IEnumerable<int[]> slates, double[] values, Goal goal)
    {
        foreach (var slate in slates)
        {
            clock.Tick();
            var score = page.Score(slate, values);
            var ads = slate.Index().Where(slot => slot.Item != Page.Empty);
            if (score > goal.ToBeat && ads.All(ad => rules.Broken(slate, ad.Index, ad.Item) is null))
                goal.Reach(slate, score);
        }

        return goal.Found;
    }

    private (Bound Bound, double[] Tolls, double Height) Evaluate(Field field)
    {
        var bound = new Bound(page, rules, field, _penalties.OfAds(), _detail, clock);
        return (bound, _penalties.Tolls, _penalties.Allowance + bound.Rest(Position.Top));
    }

    private List<int> AdsChosenBy(Bound bound)
    {
        var ads = new List<int>();
        var at = Position.Top;
        while (at.Slot < page.Slots)
        {
            ads.Add(bound.Best(at).Ad);
            at = bound.After(at, ads[^1]);
        }

        return ads;
    }
}
