using System.Numerics;
using System.Runtime.Intrinsics;
using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Spillover.Allocation.Exact.Vectors;

namespace Spillover.Benchmarks;

/// <summary>The kernel that fills the relaxation and the one that reads it, at each width.</summary>
[GroupBenchmarksBy(BenchmarkLogicalGroupRule.ByCategory, BenchmarkLogicalGroupRule.ByParams)]
public class KernelBenchmark
{
    private double[] _numbers = [],
        _result = [];
    private int[] _offsets = [];

    [Params(16, 112)]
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
        (_numbers, _result) = (
            [.. Enumerable.Range(0, Classes * Classes).Select(_ => random.NextDouble())],
            new double[Classes]
        );
        _offsets = [.. Enumerable.Range(0, Classes).Select(line => line * Classes)];
    }

    [Benchmark(Baseline = true), BenchmarkCategory("Lines")]
    public void LinesScalar() => Lines<OneLane, double>();

    [Benchmark, BenchmarkCategory("Lines")]
    public void LinesVector() => Lines<NativeLanes, Vector<double>>();

    [Benchmark, BenchmarkCategory("Lines")]
    public void Lines512() => Lines<EightLanes, Vector512<double>>();

    [Benchmark(Baseline = true), BenchmarkCategory("Chords")]
    public void ChordsScalar() => Chords<OneLane, double>();

    [Benchmark, BenchmarkCategory("Chords")]
    public void ChordsVector() => Chords<NativeLanes, Vector<double>>();

    [Benchmark, BenchmarkCategory("Chords")]
    public void Chords512() => Chords<EightLanes, Vector512<double>>();

    private void Lines<TLanes, T>()
        where TLanes : struct, ILanes<T> =>
        Kernels<TLanes, T>.RaiseToLines(_numbers, _numbers.AsSpan(Classes), _offsets, _numbers, _result);

    private void Chords<TLanes, T>()
        where TLanes : struct, ILanes<T> =>
        Kernels<TLanes, T>.MaxOfChords(_numbers.AsSpan(0, 4 * Classes), _numbers, 0.5, _result);
}
