// Finds the best slate by trying every ad, and none, in each slot from the top. A branch is left only if it breaks a
// rule, or if its score so far plus the Bound on the slots below can't beat the best slate yet. Nothing else is
// skipped: no ad is dropped beforehand, no two ads count as alike, and no order stands in for another.

namespace Spillover.Verification;

/// <summary>One try at the slates that score more than some floor. It gives up after so many branches.</summary>
/// <param name="page">The auction.</param>
/// <param name="rules">Its rules.</param>
/// <param name="field">Its values.</param>
/// <param name="penalised">The bound, with penalties.</param>
/// <param name="unpenalised">The same without, which is lower near the foot of the page.</param>
/// <param name="clock">Is looked at in every slot.</param>
internal sealed class Search(Page page, RuleBook rules, Field field, Bound penalised, Bound unpenalised, Clock clock)
{
    private readonly int[] _slate = new int[page.Slots];
    private readonly int[] _shown = new int[page.Slots];
    private long _branchesLeft;

    /// <summary>Whether every branch was tried.</summary>
    public bool Run(Goal goal, double allowance, long branches)
    {
        _branchesLeft = branches;
        Visit(goal, new Branch(Page.Empty, Position.Top, Score: 0, allowance, Most: double.PositiveInfinity));
        return _branchesLeft >= 0;
    }

    private void Visit(Goal goal, Branch from)
    {
        var slot = from.Next.Slot;
        if (slot == page.Slots)
        {
            goal.Reach(_slate, from.Score);
            return;
        }

        foreach (var branch in Branches(from, goal.ToBeat))
        {
            if (branch.Most <= goal.ToBeat || _branchesLeft < 0)
                return;
            _slate[slot] = branch.Ad;
            _shown[slot] = branch.Next.Above;
            Visit(goal, branch);
        }
    }

    /// <summary>The ways to fill the next slot that could beat a score, the most promising first.</summary>
    private List<Branch> Branches(Branch from, double toBeat)
    {
        clock.Tick();
        var at = from.Next;
        var branches = new List<Branch>();
        if (Try(from, Page.Empty, toBeat) is { } withoutAd)
            branches.Add(withoutAd);

        var (mostSeen, penalisedBelow) = penalised.ForAnyAd(at);
        var mostBelow = Math.Min(from.Allowance + penalisedBelow, unpenalised.ForAnyAd(at).Below);
        foreach (var ad in field.Ads)
        {
            if (from.Score + mostSeen * field.Values[ad] + mostBelow <= toBeat)
                break;
            if (Try(from, ad, toBeat) is { } branch && rules.Broken(_slate, at.Slot, ad) is null)
                branches.Add(branch);
        }

        branches.Sort((one, other) => other.Most.CompareTo(one.Most));
        return branches;
    }

    /// <summary>Null if no slate with this ad next can beat the score.</summary>
    private Branch? Try(Branch from, int ad, double toBeat)
    {
        _branchesLeft--;
        var slot = from.Next.Slot;
        var next = penalised.After(from.Next, ad);
        var item = next.Above;
        _shown[slot] = item;
        var score = from.Score + (item == Page.Empty ? 0 : page.Seen(_shown, slot) * field.Values[item]);
        var allowance = from.Allowance - penalised.Penalty(ad);
        var most = score + allowance + penalised.Rest(next);
        if (most > toBeat)
            most = Math.Min(most, score + unpenalised.Rest(next));
        return most > toBeat ? new Branch(ad, next, score, allowance, most) : null;
    }

    /// <summary>The top of a slate, down to some ad.</summary>
    /// <param name="Ad">That ad, or none.</param>
    /// <param name="Next">The position below it.</param>
    /// <param name="Score">The score so far.</param>
    /// <param name="Allowance">What its penalties leave.</param>
    /// <param name="Most">No slate that begins so scores more.</param>
    private readonly record struct Branch(int Ad, Position Next, double Score, double Allowance, double Most);
}
