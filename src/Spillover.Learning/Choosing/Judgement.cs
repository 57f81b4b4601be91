namespace Spillover.Learning.Choosing;

/// <summary>What a log says of externalities, and the sentence that says so.</summary>
internal sealed record Judgement(Conclusion Conclusion, string Sentence, long? PagesNeeded = null)
{
    // A rival that gains more than this share of what the small effect would give doesn't rule that effect out.
    private const double MostShareOfGain = 0.3;

    /// <param name="log">The whole log.</param>
    /// <param name="contest">Null where the log is too short for one.</param>
    /// <param name="isFree">Whether every type and window took part.</param>
    /// <param name="powerOfLog">What pages like the log's can show.</param>
    public static Judgement Of(ClickLog log, Contest? contest, bool isFree, Lazy<Power> powerOfLog)
    {
        if (Obstacle(log) is { } obstacle)
            return CannotTell(obstacle);
        if (contest is not { HasEnoughClicks: true })
            return CannotTell(
                "it has too few pages or clicks to compare models; expect to need tens of thousands of pages"
            );
        if (contest.Winner is not null)
            return new(Conclusion.Help, "Externalities help to predict this log.");
        if (contest.Leader is not null)
            return CannotTell(
                "a model beats position, but its placebo, which takes the page's other ads in a random order, does "
                    + "about as well. So who else is on the page may predict clicks, but their order is not shown to"
            );
        if (!isFree)
            return CannotTell("nothing that was tried beats position, but the options left some models out");

        if (Diagnostics.SkipsSlots(log))
            return CannotTell("an ad-ad link can't reach across its unused slots, and no other model beats position");

        var power = powerOfLog.Value;
        if (power.PagesNeeded() is not { } needed)
            return CannotTell(
                log.AdsArePredicted && log.Groups.Length == 0
                    ? "with predicted qualities and no groups, nothing tells one ad from another; add a group column"
                    : "what stands above an ad hardly ever changes, so more such pages would not help"
            );

        var pages = contest.Pages.All.Count;
        if (needed > pages)
        {
            var reason = $"it takes about {needed:N0} such pages to show {power.Effect}, and it has {log.Pages:N0}";
            return CannotTell($"no model beats position, but {reason}") with { PagesNeeded = needed };
        }

        if (contest.BestRival!.Gain * pages > MostShareOfGain * power.Gain(pages))
            return CannotTell(
                "a model does better than position, but that may be chance; twice the pages should settle it"
            ) with
            {
                PagesNeeded = 2L * pages,
            };
        return new(Conclusion.NoEffect, $"No model beats position, though this log would have shown {power.Effect}.");
    }

    /// <summary>
    /// The same for a log in which presence predicts clicks. Ads may well affect each other there, in a way that links
    /// don't describe.
    /// </summary>
    public Judgement WithPresence() =>
        Conclusion == Conclusion.Help
            ? this
            : this with
            {
                Conclusion = Conclusion.CannotTell,
                Sentence =
                    "Who else is on the page predicts clicks, but their order is not shown to: either ads compete "
                    + $"wherever they stand, or pages differ in a way that the log lacks. {Sentence}",
            };

    private static Judgement CannotTell(string reason) =>
        new(Conclusion.CannotTell, $"This log can't tell whether externalities matter: {reason}.");

    private static string? Obstacle(ClickLog log) =>
        !log.HasPages ? "it has totals but no pages"
        : log.Rows == log.Pages ? "no page has more than one ad"
        : Diagnostics.EveryRowIsClicked(log) ? "every row has a click"
        : !log.Click.Contains(true) ? "it has no clicks"
        : null;
}
