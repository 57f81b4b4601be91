using Spillover.Compilation;
using Spillover.Constraints;
using Spillover.Runtime;

namespace Spillover.Allocation;

/// <summary>
/// Asks a user's function for the slate. It trusts nothing: the slate is checked, and has no guarantee.
/// </summary>
internal sealed class CustomSolver(
    Market market,
    Deadline deadline,
    Func<Auction, CancellationToken, IReadOnlyList<string?>> choose
) : ISolver
{
    public double? Guarantee => null;

    public Solution Solve()
    {
        // Without its mechanism, so that the function can run the auction under another and not call itself.
        var auction = market.Auction with { Allocator = null, Pricing = null };
        var ids = choose(auction, deadline.Cancellation);
        return new Solution(SlateCheck.Admit(market, ids), Finished: !deadline.Expired());
    }
}
