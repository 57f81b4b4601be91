using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Spillover.Allocation.Exact.Vectors;

/// <summary>
/// As many doubles as the processor takes at once: eight with AVX-512, and otherwise the runtime's usual vector. The
/// compiler drops the field that is not in use. Each operation rounds each lane on its own, and none is fused, so every
/// width gives the same bits.
/// </summary>
internal readonly struct Lanes
{
    private readonly Vector512<double> _wide;
    private readonly Vector<double> _usual;

    [MethodImpl(AggressiveInlining)]
    private Lanes(Vector512<double> wide) => _wide = wide;

    [MethodImpl(AggressiveInlining)]
    private Lanes(Vector<double> usual) => _usual = usual;

    public static int Count => Vector512.IsHardwareAccelerated ? 8 : Vector<double>.Count;

    [MethodImpl(AggressiveInlining)]
    public static implicit operator Lanes(double number) =>
        Vector512.IsHardwareAccelerated ? new(Vector512.Create(number)) : new(Vector.Create(number));

    [MethodImpl(AggressiveInlining)]
    public static Lanes operator +(Lanes a, Lanes b) =>
        Vector512.IsHardwareAccelerated ? new(a._wide + b._wide) : new(a._usual + b._usual);

    [MethodImpl(AggressiveInlining)]
    public static Lanes operator -(Lanes a, Lanes b) =>
        Vector512.IsHardwareAccelerated ? new(a._wide - b._wide) : new(a._usual - b._usual);

    [MethodImpl(AggressiveInlining)]
    public static Lanes operator *(Lanes a, Lanes b) =>
        Vector512.IsHardwareAccelerated ? new(a._wide * b._wide) : new(a._usual * b._usual);

    /// <summary>Those from so far past a number on. Nothing checks that they are there.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Lanes At(ref readonly double first, int offset = 0) =>
        Vector512.IsHardwareAccelerated
            ? new(Vector512.LoadUnsafe(in first, (nuint)offset))
            : new(Vector.LoadUnsafe(in first, (nuint)offset));

    /// <summary>The larger; there are no NaNs to look out for.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Lanes Max(Lanes a, Lanes b) =>
        Vector512.IsHardwareAccelerated
            ? new(Vector512.MaxNative(a._wide, b._wide))
            : new(Vector.MaxNative(a._usual, b._usual));

    [MethodImpl(AggressiveInlining)]
    public static Lanes Min(Lanes a, Lanes b) =>
        Vector512.IsHardwareAccelerated
            ? new(Vector512.MinNative(a._wide, b._wide))
            : new(Vector.MinNative(a._usual, b._usual));

    /// <summary>A bit for each lane in which a exceeds b.</summary>
    [MethodImpl(AggressiveInlining)]
    public static uint Exceeding(Lanes a, Lanes b)
    {
        if (Vector512.IsHardwareAccelerated)
            return (uint)Vector512.GreaterThan(a._wide, b._wide).ExtractMostSignificantBits();
        var exceeds = Vector.GreaterThan(a._usual, b._usual);
        return Vector<double>.Count == 2 ? exceeds.AsVector128().ExtractMostSignificantBits()
            : Vector<double>.Count == 4 ? exceeds.AsVector256().ExtractMostSignificantBits()
            : (uint)exceeds.AsVector512().ExtractMostSignificantBits();
    }

    [MethodImpl(AggressiveInlining)]
    public void Store(ref double first, int offset = 0)
    {
        if (Vector512.IsHardwareAccelerated)
            _wide.StoreUnsafe(ref first, (nuint)offset);
        else
            _usual.StoreUnsafe(ref first, (nuint)offset);
    }

    [MethodImpl(AggressiveInlining)]
    public double Largest()
    {
        if (Vector512.IsHardwareAccelerated)
        {
            var four = Vector256.MaxNative(_wide.GetLower(), _wide.GetUpper());
            var two = Vector128.MaxNative(four.GetLower(), four.GetUpper());
            return double.MaxNative(two[0], two[1]);
        }

        var largest = _usual[0];
        for (var i = 1; i < Vector<double>.Count; i++)
            largest = double.MaxNative(largest, _usual[i]);
        return largest;
    }
}
