using System.Collections.Immutable;
using System.IO.Compression;
using System.Text.Json.Nodes;
using CsCheck;
using Spillover.Analysis;
using Spillover.Synthetic;

namespace Spillover.Tests.Exact;

/// <summary>Auctions that are too large for exhaustive search, against answers that were reached another way.</summary>
public class FullSizeTests
{
    private static readonly JsonNode[] Frozen = ReadFrozen();

    public static TheoryData<int> Lines => [.. Enumerable.Range(0, Frozen.Length)];

    /// <summary>docs/development.md says which solvers these come from.</summary>
    [Theory]
    [MemberData(nameof(Lines))]
    public void The_optimum_and_the_pivots_are_those_of_an_independent_solver(int line)
    {
        var frozen = Frozen[line];
        var auction = AuctionJson.Parse(frozen["auction"].ToJsonString()) with { TimeLimit = TimeSpan.FromMinutes(5) };
        var explanation = Explainer.Explain(auction, cancellationToken: Cancellation);
        new Oracle(auction).AssertSound(explanation.Outcome);
        Assert.True(explanation.Outcome.Optimal);
        Close((double)frozen["welfare"], explanation.Outcome.Welfare);
        var pivots = explanation
            .Ads.Where(ad => ad.Pivot is not null && frozen["pivots"][ad.Ad.Id] is not null)
            .ToList();
        Assert.NotEmpty(pivots);
        Assert.All(pivots, ad => Close((double)frozen["pivots"][ad.Ad.Id], ad.Pivot.Welfare));
    }

    /// <summary>As a matrix the links have no groups, so the shortlist, the classes and the cuts all differ.</summary>
    [Theory]
    [InlineData("retail")]
    [InlineData("feed")]
    [InlineData("long")]
    public void Groups_and_their_matrix_reach_one_answer(string workload)
    {
        for (var i = 0; i < 12; i++)
        {
            var grouped = Workloads.Make(workload, 5, i, ads: 80, slots: workload == "feed" ? 7 : 10);
            var oracle = new Oracle(grouped);
            var ads = Enumerable.Range(0, grouped.Ads.Length);
            ImmutableArray<ImmutableArray<double>> matrix =
            [
                .. ads.Select(a => ads.Select(b => oracle.Factor(a, b)).ToImmutableArray()),
            ];
            var model = grouped.Model with { Matrix = matrix, Groups = default, Pairs = default, Default = null };
            AssertSameAnswer(Run(grouped), Run(grouped with { Model = model }));
        }
    }

    [Fact]
    public void Any_effort_reaches_the_usual_answer() =>
        Gen.Select(Auctions.Sized(8, 12, 5, 7).OfEveryKind(), Efforts.Any)
            .Holds(250, (drawn, effort) =>
            {
                var auction = drawn with { TimeLimit = TimeSpan.FromMinutes(5) };
                AssertSameAnswer(Run(auction), Run(auction with { Allocator = effort.Exact() }));
            });

    /// <summary>Many more continuations than a grid has points. As a matrix, they get another relaxation.</summary>
    [Fact]
    public void A_cascade_and_its_matrix_reach_one_answer() =>
        Auctions
            .Sized(30, 50, 5, 7, ClickModelType.Cascade)
            .Holds(120, drawn =>
            {
                var cascade = drawn with { Model = drawn.Model with { EmptySlot = EmptySlot.Blocks } };
                ImmutableArray<ImmutableArray<double>> matrix =
                [
                    .. cascade.Ads.Select(ad => Workloads.Many(cascade.Ads.Length, _ => ad.Continuation.Value)),
                ];
                AssertSameAnswer(
                    Run(cascade with { Model = cascade.Model with { Type = ClickModelType.AdAd, Matrix = matrix } }),
                    Run(cascade)
                );
            });

    private static void AssertSameAnswer(Outcome expected, Outcome actual)
    {
        Assert.True(expected.Optimal && actual.Optimal);
        Near(expected.Score, actual.Score);

        // Tied slates may differ, and their prices with them.
        foreach (var (left, right) in Shown(expected) == Shown(actual) ? expected.Slots.Zip(actual.Slots) : [])
            Assert.Equal(
                (double)left.Price,
                (double)right.Price,
                2e-6 + (left.ClickRate > 0 ? 8e-9 * expected.Score / left.ClickRate : 0)
            );
    }

    private static void Close(double expected, double actual) => Assert.Equal(expected, actual, 1e-7 * expected);

    private static JsonNode[] ReadFrozen()
    {
        using var file = File.OpenRead(Path.Combine(Root, "tests", "Spillover.Tests", "Exact", "optima.jsonl.gz"));
        using var text = new StreamReader(new GZipStream(file, CompressionMode.Decompress));
        return
        [
            .. text.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => JsonNode.Parse(line)),
        ];
    }
}
