using System.Globalization;
using Spillover.Analysis;

namespace Spillover.Common;

/// <summary>How reports write a change.</summary>
internal static class Changes
{
    /// <summary>As in +2.5%.</summary>
    public static string Percent(double share) =>
        (100 * share).ToString("+0.0;-0.0;0.0", CultureInfo.InvariantCulture) + "%";

    /// <summary>The difference as a share of the baseline, or as it is where that is 0.</summary>
    public static string Of(Estimate estimate) =>
        double.IsFinite(estimate.Difference) ? Signed(estimate.Difference, estimate) : "none to compare";

    /// <summary>The same, and its interval if it has one.</summary>
    public static string WithInterval(Estimate estimate) =>
        double.IsFinite(estimate.Difference + estimate.Margin)
            ? $"{Of(estimate)} ({Signed(estimate.Low, estimate)} to {Signed(estimate.High, estimate)})"
            : Of(estimate);

    private static string Signed(double change, Estimate estimate)
    {
        var baseline = estimate.Value - estimate.Difference;
        return baseline > 0
            ? Percent(change / baseline)
            : change.ToString("+0.####;-0.####;0", CultureInfo.InvariantCulture);
    }
}
