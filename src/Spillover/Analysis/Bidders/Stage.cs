using System.Diagnostics;

namespace Spillover.Analysis.Bidders;

/// <summary>A part of an adaptation, between two shares of its progress and of its time limit.</summary>
internal sealed record Stage(AdaptOptions Options, Stopwatch Clock, double From, double To)
{
    public bool IsOver => Clock.Elapsed.TotalSeconds > To * Options.TimeLimit.TotalSeconds;

    public void Report(double done) => Options.OnProgress?.Invoke(From + done * (To - From));
}
