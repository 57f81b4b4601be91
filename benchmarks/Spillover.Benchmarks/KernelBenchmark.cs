using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Spillover.Allocation.Exact.Vectors;

namespace Spillover.Benchmarks;

/// <summary>The kernel that fills the relaxation and the one that reads it, at the processor's width.</summary>
public class KernelBenchmark
{
    private double[] _numbers = [];
    private double[] _result = [];
    private int[] _offsets = [];

    [Params(112)]
    public int Classes { get; set; }

    internal static void Run(string[] args) =>
        BenchmarkRunner.Run<KernelBenchmark>(
            DefaultConfig.Instance.AddJob(Job.ShortRun.WithToolchain(InProcessEmitToolchain.Instance)),
            args
        );

    [GlobalSetup]
    public void Prepare()
    {
        var random = new Random(1);
        _numbers = [.. Enumerable.Range(0, Classes * Classes).Select(_ => random.NextDouble())];
        _result = new double[Classes];
        _offsets = [.. Enumerable.Range(0, Classes).Select(line => line * Classes)];
    }

    [Benchmark]
    public void Lines() => PairKernels.RaiseToLines(_numbers, _numbers.AsSpan(Classes), _offsets, _numbers, _result);

    [Benchmark]
    public void Chords() => PairKernels.MaxOfChords(_numbers.AsSpan(0, 4 * Classes), _numbers, 0.5, _result);
}
