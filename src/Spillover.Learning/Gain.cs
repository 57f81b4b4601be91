namespace Spillover.Learning;

/// <summary>How much better one model predicts held-out pages than another.</summary>
/// <param name="Mean">The difference in a page's log-likelihood, in nats.</param>
/// <param name="Error">Its standard error, from the differences page by page.</param>
public readonly record struct Gain(double Mean, double Error)
{
    /// <summary>From each page's loss under the one model, and under the other.</summary>
    internal static Gain Of(double[] ours, double[] theirs)
    {
        var pages = ours.Length;
        var mean = (theirs.Sum() - ours.Sum()) / pages;
        var squares = ours.Zip(theirs, (own, other) => Math.Pow(other - own - mean, 2)).Sum();
        return new Gain(mean, Math.Sqrt(squares / pages / (pages - 1)));
    }

    /// <summary>Whether it stands more than so many standard errors above 0.</summary>
    internal bool IsSure(double standardErrors) => Mean > standardErrors * Error;
}
