using Spillover.Learning;
using Spillover.Synthetic;

namespace Spillover.Tests.Learning;

internal static class MadeUp
{
    public static ClickLog Log(
        IEnumerable<MadeUpPages.Row> rows,
        Func<MadeUpPages.Row, double?> quality = null,
        bool resultClicks = true
    )
    {
        var builder = new ClickLogBuilder();
        foreach (var row in rows)
            builder.AddRow(new($"{row.Page}", row.Slot, row.Id, row.IsOrganic && !resultClicks ? null : row.Click)
            {
                Group = row.Group,
                IsOrganic = row.IsOrganic,
                Quality = quality?.Invoke(row),
            });
        return builder.Build();
    }

    public static FitResult Fit(ClickLog log, FitOptions options = null) =>
        Fitter.Fit(log, options, cancellationToken: Cancellation);

    public static bool Warns(this FitResult result, string words) =>
        result.Warnings.Any(warning => warning.Contains(words, StringComparison.Ordinal));
}
