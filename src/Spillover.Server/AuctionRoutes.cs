using System.Diagnostics;
using System.Globalization;
using Microsoft.AspNetCore.Http;
using Spillover.Analysis;

namespace Spillover.Server;

/// <summary>The routes that take one auction.</summary>
internal sealed class AuctionRoutes(ServerOptions options, Intake intake, Catalogue catalogue)
{
    public Task Run(HttpContext context)
    {
        var query = new Query(context.Request);
        var jobFrom = RunAsAsked(query, arrival: Stopwatch.GetTimestamp());
        return intake.Serve(context, query, "auctions", jobFrom(1));
    }

    /// <summary>
    /// The auction as it would run: with the model file's values, and the server's time limit. Or just as it is read,
    /// with no value filled in or checked.
    /// </summary>
    public Task FillIn(HttpContext context)
    {
        var query = new Query(context.Request);
        var completion = new Completion(query, options, catalogue);
        var asRead = query.Flag("asRead");
        return intake.Serve(context, query, "complete", (text, _, _) =>
        {
            var auction = asRead ? AuctionJson.Parse(text.Span) : completion.Parse(text, line: 1);
            if (!asRead)
                Auctioneer.Check(auction);
            return JsonWriting.Line(auction, AuctionJson.Write);
        });
    }

    public Task Explain(HttpContext context)
    {
        var query = new Query(context.Request);
        var completion = new Completion(query, options, catalogue);
        var ads = query.All("ad");
        var thresholds = query.Flag("thresholds");
        return intake.Serve(context, query, "explain", (text, becomeLong, cancellation) =>
        {
            var auction = completion.Parse(text, line: 1);
            becomeLong();

            // The outcome has its own limit, and the thresholds together have as long again.
            var explanation = Explainer.ExplainSome(auction, ads, thresholds, 2 * options.TimeLimit, cancellation);
            intake.Metrics.Note(explanation.Outcome);
            return JsonWriting.Line(explanation, AuctionJson.Write);
        });
    }

    /// <summary>Reads a request's parameters. Gives the job for an auction that starts on a line of its body.</summary>
    /// <param name="query">The parameters.</param>
    /// <param name="arrival">
    /// The timestamp from which the time limit runs. By default, from when the job starts.
    /// </param>
    public Func<long, Job> RunAsAsked(Query query, long? arrival = null)
    {
        var completion = new Completion(query, options, catalogue);
        var records = query.Flag("record");
        var prices = (PriceTiming?)query.Keyword("prices", Keywords.PriceTimings);
        return line =>
            (text, becomeLong, cancellation) =>
            {
                var auction = completion.Parse(text, line);
                auction = auction with { Prices = prices ?? auction.Prices };
                var hurried = arrival is { } start ? WithTimeLeft(auction, start) : auction;
                var outcome = Auctioneer.RunWatched(hurried, Workers.LongAfter, becomeLong, cancellation);
                intake.Metrics.Earnings.NoteShown(outcome);
                return Reply(auction, outcome, records);
            };
    }

    public Task Price(HttpContext context)
    {
        var query = new Query(context.Request);
        var model = Completion.ModelOf(query, catalogue);
        var records = query.Flag("record");
        var ad = query.Text("ad");
        query.RefuseOthers();
        return intake.Serve(context, query, "prices", (text, becomeLong, cancellation) =>
        {
            var record = AuctionJson.Parse(text.Span, 1, Complete);
            var limit = options.PriceTimeLimit;
            var outcome = Auctioneer.PriceWatched(record, ad, limit, Workers.LongAfter, becomeLong, cancellation);
            if (record.Prices == PriceTiming.Later)
                intake.Metrics.Earnings.NotePriced(outcome);
            return Reply(record, outcome, records);
        });

        // A record that has a model's values keeps them, even if the server has since got another.
        Auction Complete(Auction record) => record.ModelHash is null ? model()?.Apply(record) ?? record : record;
    }

    public Task Propose(HttpContext context)
    {
        var arrival = Stopwatch.GetTimestamp();
        var query = new Query(context.Request);
        var completion = new Completion(query, options, catalogue);
        var count = query.Parsed("count", CountOf, "must be a whole number from 1 to 100,000") ?? Proposer.DefaultCount;
        return intake.Serve(context, query, "propose", (text, becomeLong, cancellation) =>
        {
            var auction = WithTimeLeft(completion.Parse(text, line: 1), arrival);
            var proposal = Proposer.ProposeWatched(auction, count, Workers.LongAfter, becomeLong, cancellation);
            intake.Metrics.Note(proposal.TimedOut, proposal.Warnings);
            return JsonWriting.Line(proposal, AuctionJson.Write);
        });
    }

    /// <summary>A limit that is not above 0 stays, to be refused.</summary>
    private static Auction WithTimeLeft(Auction auction, long arrival)
    {
        if (auction.TimeLimit is not { Ticks: > 0 } limit)
            return auction;
        var left = limit - Stopwatch.GetElapsedTime(arrival);
        return auction with { TimeLimit = TimeSpan.FromTicks(Math.Max(left.Ticks, 1)) };
    }

    private static int? CountOf(string text) =>
        int.TryParse(text, CultureInfo.InvariantCulture, out var count) && count is >= 1 and <= Limits.Slates
            ? count
            : null;

    private ReadOnlyMemory<byte> Reply(Auction auction, Outcome outcome, bool asRecord)
    {
        intake.Metrics.Note(outcome);
        return asRecord
            ? JsonWriting.Line(auction.WithOutcome(outcome), AuctionJson.Write)
            : JsonWriting.Line(outcome, AuctionJson.Write);
    }
}
