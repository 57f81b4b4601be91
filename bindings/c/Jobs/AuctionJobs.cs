using System.Text.Json;
using Spillover.Analysis;
using Spillover.Verification;

namespace Spillover.Native.Jobs;

/// <summary>The jobs that give a result for each auction.</summary>
internal static class AuctionJobs
{
    public static void Run(Utf8JsonWriter reply, Call call) => Answer(reply, call, auction => RunOne(auction, call));

    public static void Price(Utf8JsonWriter reply, Call call) => Answer(reply, call, record =>
        {
            var settings = call.Settings;
            var outcome = Auctioneer.Price(record, settings.Ad, settings.Overrides.TimeLimit, call.Cancellation);
            return LineOf(record, outcome, call);
        });

    public static void Propose(Utf8JsonWriter reply, Call call) => Answer(reply, call, auction =>
        {
            var proposal = Proposer.Propose(auction, call.Settings.Count, call.Cancellation);
            return new(JsonWriting.Line(proposal, AuctionJson.Write), proposal.Warnings);
        });

    public static void Explain(Utf8JsonWriter reply, Call call) => Answer(reply, call, auction =>
        {
            var settings = call.Settings;
            var explanation = Explainer.ExplainSome(
                auction,
                settings.Ads,
                settings.Thresholds,
                null,
                call.Cancellation
            );
            return new(JsonWriting.Line(explanation, AuctionJson.Write), explanation.Outcome.Warnings);
        });

    public static void Audit(Utf8JsonWriter reply, Call call) => Answer(reply, call, auction =>
        {
            var report = Auditor.Audit(auction, call.Settings.AuditTimeLimit, call.Cancellation);
            return new(JsonWriting.Line(report, AuctionJson.Write), report.Outcome.Warnings);
        });

    /// <summary>A record that the sample leaves out gives no result.</summary>
    public static void Verify(Utf8JsonWriter reply, Call call)
    {
        var settings = call.Settings;
        Answer(reply, call, VerifyOne, new Draw(settings.Sample, settings.SampleSeed));

        Done<ReadOnlyMemory<byte>> VerifyOne(Auction record)
        {
            var report = Verifier.Verify(record, settings.Overrides.TimeLimit, call.Cancellation);
            return new(JsonWriting.Line(report, static (json, report) => report.Write(json)), []);
        }
    }

    public static Done<ReadOnlyMemory<byte>> RunOne(Auction auction, Call call) =>
        LineOf(auction, Auctioneer.Run(auction, call.Cancellation), call);

    /// <summary>The outcome, or the record, as a line of JSON.</summary>
    private static Done<ReadOnlyMemory<byte>> LineOf(Auction auction, Outcome outcome, Call call)
    {
        var line = call.Settings.Records
            ? JsonWriting.Line(auction.WithOutcome(outcome), AuctionJson.Write)
            : JsonWriting.Line(outcome, AuctionJson.Write);
        return new(line, outcome.Warnings);
    }

    private static void Answer(
        Utf8JsonWriter reply,
        Call call,
        Func<Auction, Done<ReadOnlyMemory<byte>>> work,
        Draw? draw = null
    )
    {
        reply.WritePropertyName("result");
        if (call.IsOneAuction)
        {
            var done = work(call.OneAuction());
            call.Report.Warn(done.Warnings);
            WriteLine(done.Result);
            return;
        }

        reply.WriteStartArray();
        call.ForEachAuction(work, WriteLine, refusal => AuctionJson.Write(reply, refusal), draw);
        reply.WriteEndArray();

        void WriteLine(ReadOnlyMemory<byte> line) => reply.WriteRawValue(line.Span, skipInputValidation: true);
    }
}
