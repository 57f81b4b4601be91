// The steps of a job that is spread over machines. Each depends only on its call and its files, so it can be done
// again. A step's state is its report and, for a comparison, its tallies and its sample.
//
//   run:      split, write each path, merge, finish
//   compare:  split, tally each path, draw the sample from their counts, sample each path, merge, finish
//
// The sample goes by each auction's number in the whole stream, which is known only once all paths are counted.

using System.Text.Json;
using Spillover.Analysis;
using Spillover.Tables;

namespace Spillover.Native.Jobs;

internal static class ClusterJobs
{
    /// <summary>The paths that can be read apart. A wrong call fails here, before any work is handed out.</summary>
    public static void Split(Utf8JsonWriter reply, Call call)
    {
        CompareJob.Start(call);
        CompareJob.Bidders(call);
        var paths = call.Paths.SelectMany(path => AuctionFiles.Split(path, call.Tables));
        reply.WriteList("paths", paths, static (json, path) => json.WriteStringValue(path));
    }

    /// <summary>Runs the auctions, and writes a file as the command would.</summary>
    public static void Write(Utf8JsonWriter reply, Call call)
    {
        using var file = new FileStream(
            call.Text("out"),
            FileMode.CreateNew,
            FileAccess.Write,
            FileShare.None,
            1 << 16
        );
        call.ForEachAuction(
            auction => AuctionJobs.RunOne(auction, call),
            line => file.Write(line.Span),
            refusal => file.Write(JsonWriting.Line(refusal, AuctionJson.Write).Span)
        );
        file.Flush(flushToDisk: true);
        WriteState(reply, call.Report, CompareJob.Start(call));
    }

    /// <summary>Also says, for each refused auction, how many were counted before it.</summary>
    public static void Tally(Utf8JsonWriter reply, Call call)
    {
        var comparison = CompareJob.Start(call);
        reply.WriteStartArray("skipped");
        CompareJob.Replay(call, comparison, comparison.CountWithoutSampling, _ =>
            reply.WriteNumberValue(comparison.Auctions)
        );
        reply.WriteEndArray();
        WriteState(reply, call.Report, comparison);
    }

    /// <summary>
    /// For each path's counts: the number in the whole stream, and the place in the path, of what to sample.
    /// </summary>
    public static void Draw(Utf8JsonWriter reply, Call call)
    {
        var parts = call.List("counts").ToList();
        var numbers = Analysis.Bidders.Sample.Candidates(parts.Sum(Counted));
        var before = 0L;
        reply.WriteList("picks", parts, (json, part) =>
        {
            var through = before + Counted(part);
            long[] skipped = [.. part.GetProperty("skipped").EnumerateArray().Select(count => count.GetInt64())];
            json.WriteList(null, numbers.Where(number => number > before && number <= through), (json, number) =>
            {
                var countedAbove = number - before - 1;
                json.WriteStartObject();
                json.WriteNumber("number", number);
                json.WriteNumber("place", countedAbove + skipped.Count(count => count <= countedAbove));
                json.WriteEndObject();
            });
            before = through;
        });

        static long Counted(JsonElement part) => part.GetProperty("ran").GetInt64();
    }

    /// <summary>Reads a path again as far as its last pick, and parses only the picks.</summary>
    public static void Sample(Utf8JsonWriter reply, Call call)
    {
        var comparison = CompareJob.Start(call);
        using var entries = call.Entries().GetEnumerator();
        var read = 0L;
        foreach (var pick in call.List("picks"))
        {
            var place = pick.GetProperty("place").GetInt64();
            for (; read <= place; read++)
            {
                if (!entries.MoveNext())
                    throw new IOException($"{call.Paths[0]} changed while it was read");
            }

            comparison.Sample.Add(entries.Current.Read(), pick.GetProperty("number").GetInt64());
        }

        // The tally has reported all there is to say of this path.
        WriteState(reply, new Report(), comparison);
    }

    public static void Merge(Utf8JsonWriter reply, Call call) => WriteState(reply, call.Report, Merged(call));

    /// <summary>Gives the reply that one machine would.</summary>
    public static void Finish(Utf8JsonWriter reply, Call call) =>
        CompareJob.Conclude(reply, call, Merged(call), CompareJob.Bidders(call));

    private static Comparison Merged(Call call)
    {
        var comparison = CompareJob.Start(call);
        foreach (var state in call.List("states"))
        {
            using var reader = new BinaryReader(new MemoryStream(state.GetBytesFromBase64()));
            var version = reader.ReadString();
            if (version != Auctioneer.Version)
                throw new WrongCallException("", $"the workers have two versions, {version} and {Auctioneer.Version}");
            call.Report.Merge(reader);
            comparison.Merge(reader);
        }

        return comparison;
    }

    private static void WriteState(Utf8JsonWriter reply, Report report, Comparison comparison)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        writer.Write(Auctioneer.Version);
        report.Write(writer);
        comparison.Write(writer);
        reply.WriteBase64String("state", bytes.ToArray());
    }
}
