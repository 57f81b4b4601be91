using Spillover.Analysis;

namespace Spillover.Cli.Output;

/// <summary>
/// The advertisers who will call: those that gain and lose most, and those whose spend, clicks or price move most.
/// </summary>
internal sealed class Movers
{
    public static readonly string[] Headers = ["Advertiser", "Utility", "Spend", "Clicks", "Price a click"];

    private readonly MechanismResult _result;

    /// <param name="result">Under one mechanism.</param>
    /// <param name="each">How many to take for each of those reasons.</param>
    public Movers(MechanismResult result, int each)
    {
        // A price counts by the clicks that it is paid for under both mechanisms.
        static double OfPrice(OwnerChange owner) =>
            Math.Abs(owner.PricePerClick) * (owner.BaselineClicks + Math.Min(owner.Clicks, 0));

        Func<OwnerChange, double>[] reasons =
        [
            owner => owner.Utility,
            owner => -owner.Utility,
            owner => Math.Abs(owner.Spend),
            owner => Math.Abs(owner.Clicks),
            OfPrice,
        ];
        var most = reasons
            .SelectMany(size => result.Owners.Where(owner => size(owner) > 0).OrderByDescending(size).Take(each))
            .ToHashSet();
        _result = result;
        Owners = [.. result.Owners.Where(most.Contains)];
    }

    /// <summary>From the one that gains most.</summary>
    public OwnerChange[] Owners { get; }

    /// <summary>Says so if the list is cut short.</summary>
    public string Summary
    {
        get
        {
            var all = _result.Owners;
            var gain = all.Count(owner => owner.Utility > 0);
            var lose = all.Count(owner => owner.Utility < 0);
            var cut =
                Owners.Length < all.Length
                    ? $" Only the {Owners.Length} that change most are listed, of {all.Length:N0}; the JSON has all."
                    : "";
            return $"Under {_result.Mechanism}, {gain:N0} advertisers gain and {lose:N0} lose.{cut} Changes are summed "
                + "over the auctions.";
        }
    }

    /// <summary>Under the <see cref="Headers"/>.</summary>
    public string[] Cells(OwnerChange owner) =>
        [
            NameOf(owner),
            Signed(owner.Utility),
            Change(owner.Spend, owner.BaselineSpend),
            Change(owner.Clicks, owner.BaselineClicks),
            Change(owner.PricePerClick, owner.BaselineSpend / owner.BaselineClicks),
        ];

    private static string Signed(double change) =>
        Math.Abs(change) >= 100 ? $"{change:+#,0;-#,0}" : $"{(change > 0 ? "+" : "")}{change:G3}";

    private static string Change(double change, double before) =>
        double.IsNaN(change) ? ""
        : before > 0 ? $"{Signed(change)} ({100 * change / before:+0;-0;0}%)"
        : Signed(change);

    /// <summary>An ad without an advertiser is marked as such where an advertiser has its name.</summary>
    private string NameOf(OwnerChange owner) =>
        !owner.IsAdvertiser && _result.Owners.Any(other => other.IsAdvertiser && other.Owner == owner.Owner)
            ? $"{owner.Owner} (the ad)"
            : owner.Owner;
}
