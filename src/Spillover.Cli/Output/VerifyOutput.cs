using System.Text.Json;
using Spectre.Console.Rendering;
using Spillover.Verification;

namespace Spillover.Cli.Output;

/// <summary>A report, and where its record is. The file is given only where there are several.</summary>
internal sealed record Verified(VerificationReport Report, long Line, string? File);

internal static class VerifyOutput
{
    public static void Write(Utf8JsonWriter json, Verified verified) =>
        verified.Report.Write(json, verified.Line, verified.File);

    public static IEnumerable<IRenderable> Render(Verified verified)
    {
        var (report, line, file) = verified;
        var title = $"{Printer.Place(report.Id, file, line)}: {JsonWriting.NameOf(report.Verdict)}";
        yield return report.Verdict == Verdict.Confirmed ? Screen.Line(title) : Screen.Warning(title);
        foreach (var fault in report.Faults)
            yield return Screen.Line($"  {fault.Message}");
        if (report.Reason is not null)
            yield return Screen.Line($"  {report.Reason}");
    }

    /// <summary>As in: 20 records: 19 confirmed, 0 wrong, 1 unconfirmed.</summary>
    public static string Counts(long[] byVerdict)
    {
        var parts = Enum.GetValues<Verdict>()
            .Select(verdict => $"{Wording.Number(byVerdict[(int)verdict])} {JsonWriting.NameOf(verdict)}");
        return $"{Wording.Count(byVerdict.Sum(), "record")} checked: {string.Join(", ", parts)}";
    }
}
