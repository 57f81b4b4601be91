using System.Runtime.Intrinsics;

namespace Spillover.Learning.Fitting;

/// <summary>The slope and the curvature of a cost, in the log of a rate or of a node's value.</summary>
internal readonly struct Slopes
{
    // A fit does little else than add these up, which takes one instruction so.
    private readonly Vector128<double> _both;

    public Slopes(double slope, double bend) => _both = Vector128.Create(slope, bend);

    private Slopes(Vector128<double> both) => _both = both;

    public double Slope => _both[0];

    public double Bend => _both[1];

    public static Slopes operator +(Slopes left, Slopes right) => new(left._both + right._both);

    public static Slopes operator -(Slopes left, Slopes right) => new(left._both - right._both);

    /// <summary>The same in a variable that moves that log at some pace.</summary>
    public Slopes Through(double pace) => new(_both * Vector128.Create(pace, pace * pace));
}
