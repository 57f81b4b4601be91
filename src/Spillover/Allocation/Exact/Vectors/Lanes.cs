using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Spillover.Allocation.Exact.Vectors;

/// <summary>
/// Some doubles side by side, so that each kernel is written once for every width. Each operation rounds each lane on
/// its own, and none is fused, so every width gives the same bits.
/// </summary>
internal interface ILanes<T>
{
    static abstract int Count { get; }

    static abstract T Load(ref readonly double source, int offset);

    static abstract void Store(T value, ref double target, int offset);

    static abstract T Broadcast(double value);

    /// <summary>a + b × c, rounded twice.</summary>
    static abstract T AddProduct(T a, T b, T c);

    static abstract T Multiply(T a, T b);

    static abstract T Add(T a, T b);

    static abstract T Subtract(T a, T b);

    /// <summary>The larger; there are no NaNs to look out for.</summary>
    static abstract T Max(T a, T b);

    static abstract T Min(T a, T b);

    static abstract double Largest(T lanes);

    /// <summary>A bit for each lane in which a exceeds b.</summary>
    static abstract uint Exceeding(T a, T b);
}

internal readonly struct OneLane : ILanes<double>
{
    public static int Count => 1;

    public static double Load(ref readonly double source, int offset) =>
        Unsafe.Add(ref Unsafe.AsRef(in source), offset);

    public static void Store(double value, ref double target, int offset) => Unsafe.Add(ref target, offset) = value;

    public static double Broadcast(double value) => value;

    public static double AddProduct(double a, double b, double c) => a + b * c;

    public static double Multiply(double a, double b) => a * b;

    public static double Add(double a, double b) => a + b;

    public static double Subtract(double a, double b) => a - b;

    public static double Min(double a, double b) => a < b ? a : b;

    public static double Max(double a, double b) => a > b ? a : b;

    public static double Largest(double lanes) => lanes;

    public static uint Exceeding(double a, double b) => a > b ? 1u : 0;
}

/// <summary>The runtime's preferred width: two doubles with NEON, four with AVX2.</summary>
internal readonly struct NativeLanes : ILanes<Vector<double>>
{
    public static int Count => Vector<double>.Count;

    public static Vector<double> Load(ref readonly double source, int offset) =>
        Vector.LoadUnsafe(in source, (nuint)offset);

    public static void Store(Vector<double> value, ref double target, int offset) =>
        value.StoreUnsafe(ref target, (nuint)offset);

    public static Vector<double> Broadcast(double value) => new(value);

    public static Vector<double> AddProduct(Vector<double> a, Vector<double> b, Vector<double> c) => a + b * c;

    public static Vector<double> Multiply(Vector<double> a, Vector<double> b) => a * b;

    public static Vector<double> Add(Vector<double> a, Vector<double> b) => a + b;

    public static Vector<double> Subtract(Vector<double> a, Vector<double> b) => a - b;

    public static Vector<double> Min(Vector<double> a, Vector<double> b) => Vector.MinNative(a, b);

    public static Vector<double> Max(Vector<double> a, Vector<double> b) => Vector.MaxNative(a, b);

    public static double Largest(Vector<double> lanes)
    {
        var largest = lanes[0];
        for (var i = 1; i < Count; i++)
            largest = double.MaxNative(largest, lanes[i]);
        return largest;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint Exceeding(Vector<double> a, Vector<double> b) =>
        Count switch
        {
            2 => Vector.GreaterThan(a, b).AsVector128().ExtractMostSignificantBits(),
            4 => Vector.GreaterThan(a, b).AsVector256().ExtractMostSignificantBits(),
            _ => (uint)Vector.GreaterThan(a, b).AsVector512().ExtractMostSignificantBits(),
        };
}

internal readonly struct EightLanes : ILanes<Vector512<double>>
{
    public static int Count => 8;

    public static Vector512<double> Load(ref readonly double source, int offset) =>
        Vector512.LoadUnsafe(in source, (nuint)offset);

    public static void Store(Vector512<double> value, ref double target, int offset) =>
        value.StoreUnsafe(ref target, (nuint)offset);

    public static Vector512<double> Broadcast(double value) => Vector512.Create(value);

    public static Vector512<double> AddProduct(Vector512<double> a, Vector512<double> b, Vector512<double> c) =>
        a + b * c;

    public static Vector512<double> Multiply(Vector512<double> a, Vector512<double> b) => a * b;

    public static Vector512<double> Add(Vector512<double> a, Vector512<double> b) => a + b;

    public static Vector512<double> Subtract(Vector512<double> a, Vector512<double> b) => a - b;

    public static Vector512<double> Min(Vector512<double> a, Vector512<double> b) => Vector512.MinNative(a, b);

    public static Vector512<double> Max(Vector512<double> a, Vector512<double> b) => Vector512.MaxNative(a, b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Largest(Vector512<double> lanes)
    {
        var four = Vector256.MaxNative(lanes.GetLower(), lanes.GetUpper());
        var two = Vector128.MaxNative(four.GetLower(), four.GetUpper());
        return double.MaxNative(two[0], two[1]);
    }

    public static uint Exceeding(Vector512<double> a, Vector512<double> b) =>
        (uint)Vector512.GreaterThan(a, b).ExtractMostSignificantBits();
}
