using System.Globalization;
using System.Text;
using System.Text.Json;
using Spillover.Allocation.Paper;
using Spillover.Compilation;
using Spillover.Runtime;

namespace Spillover.Analysis;

/// <summary>An auction's integer program in the CPLEX LP format, which most solvers read.</summary>
public static class LpFormat
{
    private const int ItemsOnLine = 4;

    // CPLEX reads 560 characters of a line. This leaves room for a constraint's right-hand side.
    private const int LongestLine = 500;

    /// <summary>Writes the program whose optimum is the best score.</summary>
    /// <param name="auction">
    /// Any click model and rules, up to a million variables: about slots × ads^(window + 1).
    /// </param>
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
        if (market.Results > 0)
            output.WriteLine(
                @"\ A name that ends in r4 has 4 organic results above its ads. Ad 0 shows the next, while there is one."
            );
        foreach (var ad in ads)
        {
            var id = Encoding.UTF8.GetBytes(Wording.Quote(auction.Ads[ad].Id)[1..^1]);
            output.WriteLine($@"\ ad {ad + 1}: {JsonEncodedText.Encode(id)}");
        }

        output.WriteLine("Maximize");
        WriteSum(
            market.HasScore ? "score" : "welfare",
            Enumerable.Range(0, names.Length).Select(i => (i, program.Variables[i].Worth(market.Values)))
        );
        output.WriteLine();
        output.WriteLine("Subject To");
        foreach (var constraint in program.Rows)
        {
            WriteSum(constraint.Name, constraint.Terms);
            output.WriteLine(
                string.Create(
                    CultureInfo.InvariantCulture,
                    $" {(constraint.IsEquation ? "=" : "<=")} {constraint.Limit}"
                )
            );
        }

        // The equations keep each variable at or below 1, so the relaxation needs no bounds.
        if (!relax)
        {
            output.WriteLine("Binary");
            WriteWrapped(output, "", names, "");
            output.WriteLine();
        }

        output.WriteLine("End");

        void WriteSum(string name, IEnumerable<(int Variable, double Coefficient)> terms) =>
            WriteWrapped(output, $" {name}:", terms.Select(term => Term(term.Coefficient, names[term.Variable])), " ");
    }

    private static string Term(double coefficient, string variable)
    {
        var size = Math.Abs(coefficient);
        var sign = coefficient < 0 ? '-' : '+';
        return size == 1
            ? $"{sign} {variable}"
            : string.Create(CultureInfo.InvariantCulture, $"{sign} {size} {variable}");
    }

    private static void WriteWrapped(TextWriter output, string start, IEnumerable<string> items, string indent)
    {
        output.Write(start);
        var column = start.Length;
        var onLine = 0;
        foreach (var item in items)
        {
            if (onLine == ItemsOnLine || (onLine > 0 && column + 1 + item.Length > LongestLine))
            {
                output.WriteLine();
                output.Write(indent);
                column = indent.Length;
                onLine = 0;
            }

            output.Write($" {item}");
            column += 1 + item.Length;
            onLine++;
        }
    }
}
