// Penalties that keep the bound from showing the best ads again and again, or breaking a cap.
//
// Each limited thing has a toll of 0 or more. An ad's penalty is the sum of toll × what it uses, and the allowance is
// the sum of toll × capacity. A slate within the capacities pays no more than the allowance. That holds at any tolls,
// so nothing in Adjust needs to be trusted: it only makes the bound tighter.

namespace Spillover.Verification;

internal sealed class Penalties
{
    private readonly (int Limit, double Amount)[][] _uses;
    private readonly List<double> _capacities = [];

    public Penalties(Page page, RuleBook rules)
    {
        var limits = new Dictionary<string, int>();
        _uses = new (int, double)[page.Ads][];
        for (var ad = 0; ad < page.Ads; ad++)
        {
            var uses = rules.Uses(ad).ToList();
            foreach (var use in uses.Where(use => limits.TryAdd(use.Name, limits.Count)))
                _capacities.Add(use.Capacity);
            _uses[ad] = [.. uses.Select(use => (limits[use.Name], use.Amount))];
        }

        Tolls = new double[_capacities.Count];
    }

    public double[] Tolls { get; set; }

    public double Allowance => Tolls.Select((toll, limit) => toll * _capacities[limit]).Sum();

    public double[] OfAds() => Array.ConvertAll(_uses, uses => uses.Sum(use => Tolls[use.Limit] * use.Amount));

    /// <summary>
    /// Raises the tolls of what some ads overdraw, and lowers the others, so far that the bound would fall by
    /// <paramref name="drop"/> if it kept to those ads. This is a subgradient step.
    /// </summary>
    public void Adjust(IEnumerable<int> shown, double drop)
    {
        double[] excess = [.. _capacities.Select(capacity => -capacity)];
        foreach (var (limit, amount) in shown.SelectMany(ad => _uses[ad]))
            excess[limit] += amount;

        // A toll of 0 can't fall.
        var length = excess.Where((each, limit) => each > 0 || Tolls[limit] > 0).Sum(each => each * each);
        if (length > 0)
            Tolls = [.. Tolls.Select((toll, limit) => Math.Max(0, toll + drop * excess[limit] / length))];
    }
}
