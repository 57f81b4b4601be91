using System.Globalization;
using System.Text.Json;
using Spillover.Allocation.IntegerProgramming;
using Spillover.Clicks;
using Spillover.Runtime;

namespace Spillover.Analysis;

/// <summary>An auction's integer program in the CPLEX LP format, which most solvers read.</summary>
public static class LpFormat
{
    /// <summary>Writes the program whose optimum is the best welfare.</summary>
    /// <param name="auction">Any click model and rules, up to a million variables: about slots × ads^(window + 1).</param>
    /// <param name="output">Receives the text; nothing if the auction is refused.</param>
    /// <param name="relax">Whether to let the variables be fractions, which gives an upper bound.</param>
    /// <exception cref="InvalidAuctionException">The auction has faults, or its program is too large.</exception>
    public static void Write(Auction auction, TextWriter output, bool relax = false)
    {
        ArgumentNullException.ThrowIfNull(auction);
        ArgumentNullException.ThrowIfNull(output);
        using var scratch = Scratch.Take();
        var market = Market.Compile(auction, scratch);
        int[] ads = [.. Enumerable.Range(0, market.Count).Where(market.IsEligible)];
        var program = new IntegerProgram(market, ads);
        string[] names = [.. program.Variables.Select(variable => variable.Name)];

        output.WriteLine(@"\ x3_5_2 = 1 puts ad 2 in slot 3, below ad 5. Ad 0 is an empty slot.");
        foreach (var ad in ads)
            output.WriteLine($@"\ ad {ad + 1}: {JsonEncodedText.Encode(System.Text.Encoding.UTF8.GetBytes(Wording.Quote(auction.Ads[ad].Id)[1..^1]))}");
        output.WriteLine("Maximize");
        WriteSum("welfare", Enumerable.Range(0, names.Length).Select(i => (i, program.Variables[i].Worth(market.Values))));
        output.WriteLine();
        output.WriteLine("Subject To");
        foreach (var constraint in program.Constraints)
        {
            WriteSum(constraint.Name, constraint.Terms);
            output.WriteLine(string.Create(CultureInfo.InvariantCulture, $" {(constraint.IsEquation ? "=" : "<=")} {constraint.Limit}"));
        }

        // The equations keep each variable at or below 1, so the relaxation needs no bounds.
        foreach (var line in relax ? [] : names.Chunk(4).Select(some => $" {string.Join(' ', some)}").Prepend("Binary"))
            output.WriteLine(line);
        output.WriteLine("End");

        void WriteSum(string name, IEnumerable<(int Variable, double Coefficient)> terms)
        {
            output.Write($" {name}:");
            foreach (var (index, (variable, coefficient)) in terms.Index())
            {
                var size = Math.Abs(coefficient) == 1 ? "" : string.Create(CultureInfo.InvariantCulture, $"{Math.Abs(coefficient)} ");
                output.Write($"{(index % 4 == 0 && index > 0 ? output.NewLine + " " : "")} {(coefficient < 0 ? '-' : '+')} {size}{names[variable]}");
            }
        }
    }
}
