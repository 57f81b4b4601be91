using Spillover.Analysis;
using Spillover.Learning;
using Spillover.Synthetic;

namespace Spillover.Benchmarks;

/// <summary>
/// What <c>fit</c> and <c>compare</c> promise, against what visitors who break their assumptions then do.
/// </summary>
internal static class PromiseBenchmark
{
    private const int Auctions = 600;

    private static readonly World Shuffled = new("", new Visitors(0, Habits.None), Pages: 30_000);
    private static readonly Visitors Wide = new(0, Habits.None)
    {
        Ads = 200,
        Groups = 8,
        Slots = 10,
    };

    private static readonly World[] Worlds =
    [
        Shuffled.Of("No effect", Habits.None),
        Shuffled.Of("No effect; topics", Habits.Topics),
        Shuffled.Of("No effect; intent", Habits.Intent),
        Shuffled.Of("No effect; only clicked pages", Habits.None) with
        {
            OnlyClicked = true,
        },
        Shuffled.Of("No effect; topics and intent", Habits.Topics | Habits.Intent) with
        {
            Pages = 3_000,
        },
        Shuffled.Of("No effect; topics and intent", Habits.Topics | Habits.Intent) with
        {
            Pages = 100_000,
        },
        (Shuffled with { Visitors = Wide }).Of("No effect; topics, 200 ads on 10 slots", Habits.Topics),
        Shuffled.Of("No effect; topics and intent, ranked", Habits.Topics | Habits.Intent) with
        {
            Explore = 0,
        },
        Shuffled.Of("No effect; the same, a fifth explored", Habits.Topics | Habits.Intent).Exploring(),
        Shuffled.Of("One choice", Habits.OneChoice),
        Shuffled.Of("Rivals", Habits.Rivals),
        Shuffled.Of("Rivals; topics", Habits.Rivals | Habits.Topics),
        Shuffled.Of("Rivals; intent", Habits.Rivals | Habits.Intent),
        (Shuffled with { Visitors = Wide }).Of("Rivals; topics, 200 ads on 10 slots", Habits.Rivals | Habits.Topics),
        Shuffled
            .Of("Rivals; topics and intent, a fifth explored", Habits.Rivals | Habits.Topics | Habits.Intent)
            .Exploring(),
        Shuffled.Of("Leaving", Habits.Leaving),
    ];

    /// <param name="args">The first seed (3001), their number (10), and words that a world's name must have.</param>
    public static void Run(string[] args)
    {
        var firstSeed = args is [var first, ..] ? int.Parse(first) : 3001;
        var seeds = args is [_, var count, ..] ? int.Parse(count) : 10;
        Report.Header(
            "Visitors",
            "Pages",
            "`help`",
            "`no-effect`",
            "Promised",
            "True",
            "Least true",
            "Interval holds it",
            "Widest"
        );
        foreach (var world in Worlds.Where(world => args.Skip(2).All(world.Name.Contains)))
        {
            var fits = Enumerable
                .Range(firstSeed, seeds)
                .Select(seed => (Visitors: world.Visitors with { Seed = seed }, Fit: world.Fit(seed)))
                .ToList();
            var promises = fits.Where(each => each.Fit.ExternalitiesHelp)
                .Select(each => Promise.Of(each.Visitors, each.Fit.Model))
                .ToList();
            var noEffect = fits.Count(each => each.Fit.Conclusion == Conclusion.NoEffect);
            Report.Row([world.Name, $"{world.Pages:N0}", $"{promises.Count}", $"{noEffect}", .. Summary(promises)]);
        }
    }

    private static string[] Summary(List<Promise> promises) =>
        promises.Count == 0
            ? ["", "", "", "", ""]
            :
            [
                Signed(promises.Average(promise => promise.Gain)),
                Signed(promises.Average(promise => promise.True)),
                Signed(promises.Min(promise => promise.True)),
                $"{promises.Count(promise => promise.Low <= promise.True && promise.True <= promise.High)}",
                $"{100 * promises.Max(promise => promise.High - promise.Low):F1} points",
            ];

    private static string Signed(double share) => $"{100 * share:+0.0;−0.0;0.0}%";

    private sealed record World(
        string Name,
        Visitors Visitors,
        int Pages,
        double Explore = 1,
        double Drop = 0,
        bool OnlyClicked = false
    )
    {
        public World Of(string name, Habits habits) =>
            this with
            {
                Name = name,
                Visitors = Visitors with { Habits = habits },
            };

        public World Exploring() => this with { Pages = 150_000, Explore = 0.2, Drop = 0.25 };

        public FitResult Fit(int seed)
        {
            var visitors = Visitors with { Seed = seed };
            var builder = new ClickLogBuilder();
            foreach (
                var page in visitors
                    .Pages(Explore, Drop)
                    .Where(page => !OnlyClicked || page.Clicks.Contains(true))
                    .Take(Pages)
            )
            {
                foreach (var (slot, ad) in page.Ads.Index())
                    builder.AddRow(
                        new(page.Visit, slot + 1, ad, page.Clicks[slot])
                        {
                            Group = visitors.GroupOf(ad),
                            IsExplored = page.Explored,
                        }
                    );
            }

            return Fitter.Fit(builder.Build());
        }
    }

    /// <summary>The change in welfare from rank to exact, as shares of rank's.</summary>
    private sealed record Promise(double Gain, double Low, double High, double True)
    {
        public static Promise Of(Visitors visitors, ModelFile model)
        {
            var visits = Enumerable.Range(0, Auctions).Select(number => visitors.Bids($"new-{number}")).ToList();
            var comparison = new Comparison(
                new Mechanism(Allocator.Rank),
                new Mechanism(Allocator.Exact, PricingRule.Gsp)
            );
            visits.ForEach(visit => comparison.Add(model.Apply(visit)));
            var results = comparison.Results();
            var before = results[0].Welfare.Value;
            return new Promise(
                results[1].Welfare.Difference / before,
                results[1].Welfare.Low / before,
                results[1].Welfare.High / before,
                visitors.TrueGain(model, visits)
            );
        }
    }
}
