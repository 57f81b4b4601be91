using System.Diagnostics;
using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;
using Microsoft.AspNetCore.Http;
using Spillover.Analysis;

namespace Spillover.Server;

/// <summary>The routes that take one auction.</summary>
internal sealed class AuctionRoutes(ServerOptions options, Intake intake)
{
    public Task Run(HttpContext context)
    {
        var query = new Query(context.Request);
        var jobFrom = RunAsAsked(query);
        return query.Refusal is { } refusal
            ? Replies.Refusal(context, refusal)
            : intake.Serve(context, "auctions", jobFrom(1));
    }

    /// <summary>The auction as it would run: with the model file's values, and the server's time limit.</summary>
    public Task FillIn(HttpContext context) => intake.Serve(context, "complete", (text, _, _) =>
        {
            var auction = Parse(text, line: 1);
            Auctioneer.Check(auction);
            return JsonWriting.Line(auction, AuctionJson.Write);
        });

    public Task Explain(HttpContext context)
    {
        string[] ads = [.. context.Request.Query["ad"].OfType<string>()];
        var query = new Query(context.Request);
        var thresholds = query.Flag("thresholds");
        if (query.Refusal is { } refusal)
            return Replies.Refusal(context, refusal);
        return intake.Serve(context, "explain", (text, becomeLong, cancellation) =>
        {
            var auction = Parse(text, line: 1);
            becomeLong();

            // The outcome has its own limit, and the thresholds together have as long again.
            var explanation = Explainer.ExplainSome(auction, ads, thresholds, 2 * options.TimeLimit, cancellation);
            intake.Metrics.Note(explanation.Outcome);
            return JsonWriting.Line(explanation, AuctionJson.Write);
        });
    }

    /// <summary>Reads a request's parameters. Gives the job for an auction that starts on a line of its body.</summary>
    public Func<long, Job> RunAsAsked(Query query)
    {
        var records = query.Flag("record");
        var prices = query.Parsed("prices", TimingOf, "must be now or later");
        return line =>
            (text, becomeLong, cancellation) =>
            {
                var auction = Parse(text, line);
                auction = auction with { Prices = prices ?? auction.Prices };
                var outcome = Auctioneer.RunWatched(auction, Workers.LongAfter, becomeLong, cancellation);
                return Reply(auction, outcome, records);
            };
    }

    public Task Price(HttpContext context)
    {
        var query = new Query(context.Request);
        var records = query.Flag("record");
        var ad = query.Text("ad");
        query.RefuseOthers();
        if (query.Refusal is { } refusal)
            return Replies.Refusal(context, refusal);
        return intake.Serve(context, "prices", (text, becomeLong, cancellation) =>
        {
            // A record that has a model's values keeps them, even if the server has since got another.
            var record = AuctionJson.Parse(text.Span, 1, each => each.ModelHash is null ? WithModel(each) : each);
            var limit = options.PriceTimeLimit;
            var outcome = Auctioneer.PriceWatched(record, ad, limit, Workers.LongAfter, becomeLong, cancellation);
            return Reply(record, outcome, records);
        });
    }

    public Task Propose(HttpContext context)
    {
        var query = new Query(context.Request);
        var count = query.Parsed("count", CountOf, "must be a whole number from 1 to 100,000") ?? Proposer.DefaultCount;
        if (query.Refusal is { } refusal)
            return Replies.Refusal(context, refusal);
        return intake.Serve(context, "propose", (text, becomeLong, cancellation) =>
        {
            var auction = Parse(text, line: 1);
            var proposal = Proposer.ProposeWatched(auction, count, Workers.LongAfter, becomeLong, cancellation);
            intake.Metrics.Note(proposal.TimedOut, proposal.Warnings);
            return JsonWriting.Line(proposal, AuctionJson.Write);
        });
    }

    /// <summary>
    /// Runs each kind of auction until the JIT has compiled it well, so that the first requests don't spend their time
    /// on that.
    /// </summary>
    public static void WarmUp()
    {
        List<byte[]> texts =
        [
            .. Synthetic.WarmUp.Auctions().Select(auction => Encoding.UTF8.GetBytes(AuctionJson.Serialize(auction))),
        ];
        var clock = Stopwatch.StartNew();
        do
        {
            foreach (var auction in texts.Select(text => AuctionJson.Parse(text)))
                AuctionJson.Serialize(Explainer.Explain(auction, [auction.Ads[0].Id]));
        } while (RuntimeFeature.IsDynamicCodeCompiled && clock.ElapsedMilliseconds < 1000);
    }

    private static int? CountOf(string text) =>
        int.TryParse(text, CultureInfo.InvariantCulture, out var count) && count is >= 1 and <= Limits.Slates
            ? count
            : null;

    private static PriceTiming? TimingOf(string word) =>
        (PriceTiming?)Keywords.IfFound(Wording.Find(Keywords.PriceTimings, word));

    private ReadOnlyMemory<byte> Reply(Auction auction, Outcome outcome, bool asRecord)
    {
        intake.Metrics.Note(outcome);
        return asRecord
            ? JsonWriting.Line(auction.WithOutcome(outcome), AuctionJson.Write)
            : JsonWriting.Line(outcome, AuctionJson.Write);
    }

    private Auction WithModel(Auction auction) => options.Model?.Apply(auction) ?? auction;

    private Auction Parse(ReadOnlyMemory<byte> text, long line) => AuctionJson.Parse(text.Span, line, Complete);

    private Auction Complete(Auction auction)
    {
        auction = WithModel(auction);
        return auction with
        {
            TimeLimit = auction.TimeLimit <= options.TimeLimit ? auction.TimeLimit : options.TimeLimit,
            Explore = options.Explore ?? auction.Explore,
            ExploreDrop = options.ExploreDrop ?? auction.ExploreDrop,
        };
    }
}
