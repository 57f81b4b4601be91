using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;

namespace Spillover.Tests.Support;

/// <summary>
/// Solves exported programs with glpsol or cbc. A test that needs one is skipped where it isn't installed.
/// </summary>
internal static class LpSolvers
{
    public static double Solve(string solver, Auction auction, bool relax)
    {
        var installed = Environment
            .GetEnvironmentVariable("PATH")
            .Split(Path.PathSeparator)
            .Any(folder => File.Exists(Path.Combine(folder, solver)));
        Assert.SkipUnless(installed, $"{solver} is not installed");
        using var folder = new Folder();
        var export = Piped(AuctionJson.Serialize(auction), relax ? ["export", "-", "--relax"] : ["export", "-"]);
        var program = folder.Write("auction.lp", export.Output);
        string[] args =
            solver == "cbc"
                ? [program, "increment", "1e-9", "solve", "solution", folder["out"]]
                : ["--lp", program, "-o", folder["out"]];
        using var process = Process.Start(new ProcessStartInfo(solver, args) { RedirectStandardOutput = true });
        var log = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        Assert.True(File.Exists(folder["out"]), log);
        var value = Regex
            .Match(File.ReadAllText(folder["out"]), @"(?:OPTIMAL\s+Objective: +\w+ =|Optimal - objective value) (\S+)")
            .Groups[1]
            .Value;
        return double.Parse(value, CultureInfo.InvariantCulture);
    }
}
