using System.Diagnostics;

namespace Spillover.Benchmarks;

/// <summary>The seconds that some inputs took, each run once.</summary>
internal sealed record Timing(double[] Sorted, double BytesEach)
{
    public double Median => Percentile(0.5);

    public static Timing Of<T>(IReadOnlyList<T> inputs, Action<T> run, bool collects = true)
    {
        var seconds = new double[inputs.Count];
        if (collects)
            GC.Collect();
        var before = GC.GetAllocatedBytesForCurrentThread();
        for (var i = 0; i < inputs.Count; i++)
        {
            var start = Stopwatch.GetTimestamp();
            run(inputs[i]);
            seconds[i] = (double)(Stopwatch.GetTimestamp() - start) / Stopwatch.Frequency;
        }

        var bytes = GC.GetAllocatedBytesForCurrentThread() - before;
        Array.Sort(seconds);
        return new Timing(seconds, (double)bytes / inputs.Count);
    }

    public static Timing Joined(IEnumerable<Timing> parts) =>
        new([.. parts.SelectMany(part => part.Sorted).Order()], parts.Average(part => part.BytesEach));

    public static double Seconds(Action run) => Of([run], action => action()).Median;

    /// <summary>Runs other inputs than those to be timed, until the JIT has settled.</summary>
    public static void WarmUp<T>(IReadOnlyList<T> inputs, Action<T> run, double seconds = 1.5)
    {
        var clock = Stopwatch.StartNew();
        for (var i = 0; clock.Elapsed.TotalSeconds < seconds; i++)
            run(inputs[i % inputs.Count]);
    }

    public double Percentile(double share) => Sorted[(int)Math.Ceiling(share * Sorted.Length) - 1];
}
