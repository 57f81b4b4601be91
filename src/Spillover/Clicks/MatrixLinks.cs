using System.Collections.Immutable;
using Spillover.Runtime;

namespace Spillover.Clicks;

/// <summary>
/// The ad-ad model with every factor given. A family is a set of ads that the matrix can't tell apart.
/// </summary>
internal sealed class MatrixLinks(Auction auction, Scratch scratch) : Links(auction)
{
    private readonly ImmutableArray<ImmutableArray<double>> _matrix = auction.Model!.Matrix;
    private int[]? _families;

    public ReadOnlySpan<double> Row(int above) => _matrix[above].AsSpan();

    public override double Between(int slot, int above, int below) => _matrix[above][below];

    public override int Family(int ad) => (_families ??= FindFamilies())[ad];

    // Twins have the same factors in their rows, in some order, so only ads with the same sum of bits are compared.
    private int[] FindFamilies()
    {
        var families = scratch.Dirty<int>(_matrix.Length);
        var nextWithSum = scratch.Filled(_matrix.Length, -1);
        var firstWithSum = new PairMap<int>(_matrix.Length, scratch);
        for (var ad = 0; ad < _matrix.Length; ad++)
        {
            var sum = 0 - BitConverter.DoubleToUInt64Bits(_matrix[ad][ad]);
            foreach (var factor in Row(ad))
                sum += BitConverter.DoubleToUInt64Bits(factor);
            var other = firstWithSum.GetOrAdd((int)(sum >> 34), (int)(sum & int.MaxValue), ad, out _);
            while (other != ad && !AreTwins(ad, other))
            {
                if (nextWithSum[other] < 0)
                    nextWithSum[other] = ad;
                other = nextWithSum[other];
            }

            families[ad] = other;
        }

        return families;
    }

    private bool AreTwins(int a, int b)
    {
        for (var other = 0; other < _matrix.Length; other++)
        {
            if (
                other != a
                && other != b
                && (Differ(_matrix[a][other], _matrix[b][other]) || Differ(_matrix[other][a], _matrix[other][b]))
            )
                return false;
        }

        return !Differ(_matrix[a][b], _matrix[b][a]);
    }

    private static bool Differ(double a, double b) =>
        BitConverter.DoubleToUInt64Bits(a) != BitConverter.DoubleToUInt64Bits(b);
}
