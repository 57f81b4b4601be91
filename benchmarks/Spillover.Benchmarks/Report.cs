using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Spillover.Benchmarks;

/// <summary>Prints Markdown tables, a row as soon as it is measured.</summary>
internal static class Report
{
    public static string Machine()
    {
        var processor = File.Exists("/proc/cpuinfo")
            ? File.ReadLines("/proc/cpuinfo")
                .FirstOrDefault(line => line.StartsWith("model name", StringComparison.Ordinal))
            : null;
        var width =
            Vector512.IsHardwareAccelerated ? 512
            : System.Numerics.Vector.IsHardwareAccelerated ? 64 * System.Numerics.Vector<double>.Count
            : 64;
        var name = processor?.Split(':')[1].Trim() ?? $"{RuntimeInformation.ProcessArchitecture}";
        var runtime = RuntimeInformation.FrameworkDescription;
        return $"{name}, {Environment.ProcessorCount} cores, {width}-bit vectors, {runtime}";
    }

    public static void Header(params string[] columns)
    {
        Console.WriteLine();
        Row(columns);
        Row([.. columns.Select(_ => "---")]);
    }

    public static void Row(params object[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");

    public static string Time(double seconds) =>
        seconds switch
        {
            < 1e-3 => $"{Digits(seconds * 1e6)} µs",
            < 1 => $"{Digits(seconds * 1e3)} ms",
            _ => $"{Digits(seconds)} s",
        };

    public static string Times(double ratio) => $"{Digits(ratio)}×";

    public static string Bytes(double bytes) => bytes < 1e6 ? $"{Digits(bytes / 1e3)} kB" : $"{Digits(bytes / 1e6)} MB";

    public static string Percent(double share, int decimals = 1) => (100 * share).ToString($"F{decimals}", null) + "%";

    public static string Met(bool met) => met ? "met" : "**missed**";

    private static string Digits(double value) =>
        value.ToString(
            value >= 100 ? "N0"
                : value >= 10 ? "F1"
                : "F2",
            null
        );
}
