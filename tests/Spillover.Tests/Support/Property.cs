using System.Globalization;
using CsCheck;

namespace Spillover.Tests.Support;

internal static class Property
{
    /// <summary>1 for the quick run. CI has 2, and a soak more.</summary>
    public static int Scale { get; } = (int)Setting("SPILLOVER_TEST_SCALE");

    /// <summary>The first line of a test that takes many seconds and can't be made smaller.</summary>
    public static void IsLongRun() => Assert.SkipWhen(Scale < 2, "a long run, which SPILLOVER_TEST_SCALE=2 includes");

    /// <summary>
    /// Asserts a property of the same cases in every run, and shrinks one that fails. For a soak, SPILLOVER_TEST_SEED
    /// picks other cases and SPILLOVER_TEST_SCALE multiplies their number. SPILLOVER_TEST_SHRINK=0 fails at once.
    /// </summary>
    public static void Holds<T>(this Gen<T> cases, int count, Action<T> assert)
    {
        for (var i = 0L; i < count * Scale; i++)
        {
            var random = new PCG(1, Common.Hash.Mix((ulong)((Setting("SPILLOVER_TEST_SEED") << 32) + i)));
            var seed = random.ToString();
            var value = cases.Generate(random, null, out _);
            try
            {
                assert(value);
            }
            catch (Exception) when (Setting("SPILLOVER_TEST_SHRINK") > 0)
            {
                cases.Sample(assert, seed: seed, iter: 3000, threads: 1, print: Print);
                throw;
            }
        }
    }

    public static void Holds<T1, T2>(this Gen<(T1, T2)> cases, int count, Action<T1, T2> assert) =>
        cases.Holds(count, each => assert(each.Item1, each.Item2));

    public static void Holds<T1, T2, T3>(this Gen<(T1, T2, T3)> cases, int count, Action<T1, T2, T3> assert) =>
        cases.Holds(count, each => assert(each.Item1, each.Item2, each.Item3));

    public static void Holds<T1, T2, T3, T4>(
        this Gen<(T1, T2, T3, T4)> cases,
        int count,
        Action<T1, T2, T3, T4> assert
    ) => cases.Holds(count, each => assert(each.Item1, each.Item2, each.Item3, each.Item4));

    public static Gen<T> OneOf<T>(params T[] choices) => Gen.Int[0, choices.Length - 1].Select(place => choices[place]);

    private static long Setting(string name) =>
        long.Parse(Environment.GetEnvironmentVariable(name) ?? "1", CultureInfo.InvariantCulture);

    private static string Print<T>(T value) =>
        value switch
        {
            Auction auction => AuctionJson.Serialize(auction),
            System.Runtime.CompilerServices.ITuple tuple => string.Join(
                ", ",
                Enumerable.Range(0, tuple.Length).Select(i => Print(tuple[i]))
            ),
            _ => Check.Print(value),
        };
}
