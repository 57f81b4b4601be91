using System.Text.Json;
using CsCheck;
using Spillover.Analysis;
using Spillover.Analysis.Bidders;

namespace Spillover.Tests.Analysis;

public class MergeTests
{
    [Fact]
    public void A_sum_is_exact_in_any_order() =>
        Gen
            .Double.Where(value => Math.Abs(value) < 1e300)
            .Array[1, 20]
            .Holds(500, values =>
            {
                static ExactNumber Sum(IEnumerable<double> some) =>
                    some.Aggregate(default(ExactNumber), (sum, value) => sum + value);
                Assert.Equal(Sum(values).ToDouble(), Sum(values.Order()).ToDouble());
                Assert.Equal(values[0], (Sum(values) - Sum(values.Skip(1).Order())).ToDouble());
                Assert.Equal(values[0], ((ExactNumber)values[0] * 3 - (ExactNumber)values[0] * 2).ToDouble());
            });

    [Fact]
    public void Tallies_of_any_parts_merge_into_the_digits_of_the_whole() =>
        Gen.Select(Auctions.Small.OfEveryModel().Array[1, 30], Gen.Int.Uniform)
            .Holds(60, (drawn, seed) =>
            {
                var random = new Random(seed);
                var shareOfRecords = random.Next(3) / 2.0;
                Auction Recorded(Auction own) => random.NextDouble() < shareOfRecords ? own.WithOutcome(Run(own)) : own;
                var auctions = drawn.Select(Recorded).ToList();
                var (whole, merged) = (Comparison.AgainstLogOrRank(), Comparison.AgainstLogOrRank());
                Comparison[] parts = [.. Enumerable.Range(0, 3).Select(_ => Comparison.AgainstLogOrRank())];
                foreach (var auction in auctions)
                    whole.Add(auction, Cancellation);
                foreach (var auction in auctions.OrderBy(_ => random.Next()))
                    parts[random.Next(3)].CountWithoutSampling(auction, whole.Replay(auction, Cancellation));
                foreach (var part in parts)
                    Pipe(part.Write, merged.Merge);
                Assert.Equal(JsonSerializer.Serialize(whole), JsonSerializer.Serialize(merged));
                Assert.Equal(
                    whole.Results().Select(result => result.PricePerClick),
                    merged.Results().Select(result => result.PricePerClick)
                );
            });

    [Theory]
    [InlineData(5000, 3, 2000, 2000)]
    [InlineData(400, 30_000, 20, 200)]
    public void So_do_samples_of_just_the_candidates_whichever_limit_binds(int count, int largest, int least, int most)
    {
        var random = new Random(1);
        Ad[] ads = [.. Enumerable.Range(0, largest).Select(i => new Ad($"{i}", 1))];
        var auctions = Enumerable
            .Range(0, count)
            .Select(i => new Auction { Id = $"{i}", Ads = [.. ads.AsSpan(0, random.Next(4) == 0 ? largest : 1)] })
            .ToList();
        var (whole, merged) = (new Sample(), new Sample());
        Sample[] parts = [new(), new()];
        foreach (var (index, auction) in auctions.Index())
            whole.Add(auction, index + 1);
        foreach (var number in Sample.Candidates(count))
            parts[auctions[(int)number - 1].Ads.Length > 1 ? 0 : 1].Add(auctions[(int)number - 1], number);
        foreach (var part in parts)
            Pipe(part.Write, merged.Merge);
        Assert.InRange(whole.Auctions().Count, least, most);
        Assert.Equal(whole.Auctions().Select(auction => auction.Id), merged.Auctions().Select(auction => auction.Id));
    }

    private static void Pipe(Action<BinaryWriter> write, Action<BinaryReader> read)
    {
        using var bytes = new MemoryStream();
        write(new BinaryWriter(bytes));
        bytes.Position = 0;
        read(new BinaryReader(bytes));
        Assert.Equal(bytes.Length, bytes.Position);
    }
}
