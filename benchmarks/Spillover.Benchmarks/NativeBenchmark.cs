using System.Runtime.InteropServices;
using System.Text;
using Spillover.Synthetic;

namespace Spillover.Benchmarks;

/// <summary>A call of the C library against parsing, running and writing in .NET, in turns in one process.</summary>
internal static class NativeBenchmark
{
    private delegate int RunFunction(ulong model, byte[] auction, nuint length, out nint result);

    private delegate void FreeFunction(nint result);

    public static void Run(string[] args)
    {
        var library = NativeLibrary.Load(Path.GetFullPath(args.FirstOrDefault("lib/libspillover.so")));
        var run = Marshal.GetDelegateForFunctionPointer<RunFunction>(NativeLibrary.GetExport(library, "spillover_run"));
        var free = Marshal.GetDelegateForFunctionPointer<FreeFunction>(
            NativeLibrary.GetExport(library, "spillover_free")
        );
        static List<byte[]> Texts(string name, int seed, int count) =>
            [
                .. SpeedBenchmark
                    .Make(name, seed, count)
                    .Select(auction => Encoding.UTF8.GetBytes(AuctionJson.Serialize(auction))),
            ];
        static string Managed(byte[] text) => AuctionJson.Serialize(Auctioneer.Run(AuctionJson.Parse(text)));
        string Native(byte[] text)
        {
            run(0, text, (nuint)text.Length, out var result);
            var outcome = Marshal.PtrToStringUTF8(result)!;
            free(result);
            return outcome;
        }

        var warm = Workloads.Names.SelectMany(name => Texts(name, -1, 10)).ToList();
        Timing.WarmUp(warm, text => Managed(text), seconds: 8);
        Timing.WarmUp(warm, text => Native(text));
        Report.Header("Workload", "In .NET", "`spillover_run`", "Ratio", "Outcomes that differ");
        foreach (var name in Workloads.Names)
        {
            var texts = Texts(name, 1, name == "long" ? 20 : 100);
            var different = texts.Count(text => Managed(text) != Native(text));
            var passes = Enumerable
                .Range(0, 5)
                .Select(_ =>
                    (
                        Managed: Timing.Of(texts, text => Managed(text)).Median,
                        Native: Timing.Of(texts, text => Native(text)).Median
                    )
                );
            var (managed, native) = passes.OrderBy(pass => pass.Native / pass.Managed).ElementAt(2);
            Report.Row(
                $"`{name}`",
                Report.Time(managed),
                Report.Time(native),
                Report.Times(native / managed),
                different
            );
        }
    }
}
