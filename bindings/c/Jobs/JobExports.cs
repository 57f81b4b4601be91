// The functions behind the Python package, which ships with its own copy of the library. They are in no header, and may
// change with any release. A job is a JSON call, perhaps with data beside it, and gives a JSON reply.

using System.Runtime.InteropServices;
using System.Text.Json;

namespace Spillover.Native.Jobs;

internal static unsafe class JobExports
{
    [UnmanagedCallersOnly(EntryPoint = "spillover_job")]
    public static Status Job(
        ulong model,
        ulong stop,
        byte* call,
        nuint callLength,
        byte* data,
        nuint dataLength,
        byte** result
    ) => Boundary.Answer(result, () =>
        {
            using var stream = new UnmanagedMemoryStream(data, Boundary.Input(data, dataLength, "data").Length);
            var json = JsonElement.Parse(Boundary.Input(call, callLength, "call"));
            var cancellation = Handles.Find<CancellationTokenSource>(stop, "stop")?.Token ?? default;
            return JsonWriting.Line(new Call(json, stream, Handles.Find<ModelFile>(model, "model"), cancellation), Do);
        });

    /// <summary>A handle with which another thread can stop a job.</summary>
    [UnmanagedCallersOnly(EntryPoint = "spillover_stop_new")]
    public static ulong NewStop() => Handles.Add(new CancellationTokenSource());

    /// <summary>Stops the job if it still runs, and frees the handle.</summary>
    [UnmanagedCallersOnly(EntryPoint = "spillover_stop")]
    public static void Stop(ulong stop) => (Handles.Remove(stop) as CancellationTokenSource)?.Cancel();

    private static void Do(Utf8JsonWriter reply, Call call)
    {
        Action<Utf8JsonWriter, Call> job = call.Job switch
        {
            "run" => AuctionJobs.Run,
            "price" => AuctionJobs.Price,
            "propose" => AuctionJobs.Propose,
            "verify" => AuctionJobs.Verify,
            "explain" => AuctionJobs.Explain,
            "audit" => AuctionJobs.Audit,
            "compare" => CompareJob.Compare,
            "fit" => LogJobs.Fit,
            "predict" => LogJobs.Predict,
            "split" => ClusterJobs.Split,
            "write" => ClusterJobs.Write,
            "tally" => ClusterJobs.Tally,
            "draw" => ClusterJobs.Draw,
            "sample" => ClusterJobs.Sample,
            "merge" => ClusterJobs.Merge,
            "finish" => ClusterJobs.Finish,
            _ => throw new WrongCallException("job", "is unknown"),
        };
        reply.WriteStartObject();
        job(reply, call);
        call.Report.WriteFields(reply);
        reply.WriteEndObject();
    }
}
