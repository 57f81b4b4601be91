// Colour coding (Alon, Yuster and Zwick), as the paper uses it. Each ad gets one of k colours, and a dynamic program
// finds the best slate in which no colour repeats. It has to remember the colours used, not the ads, so it is
// exponential in k alone. The best slate is colourful in a random colouring with a chance of k!/k^k > e^−k, and in some
// colouring of a perfect hash family for certain.
//
// The colourings depend on the ads' ids and the seed, never on a bid, and the same ones serve every pivot. So the range
// of slates is fixed, and VCG applies.
//
// The truncated form fills only the first K' = min(K, max(1, ⌈log2 N⌉)) slots. Cut the optimum into runs of K' slots:
// the best run, moved to the top, loses nothing, which gives K' / (2·min(N, K)) of the optimum (Proposition 2). The
// rounded form also ends a slate once the product of its links is below δ, and rounds links up to powers of (1 −
// ε)^(1/K'). That costs factors of 1 − δ and 1 − ε, and since it picks by rounded welfare it is not monotone.

using System.Numerics;
using Spillover.Compilation;
using Spillover.Runtime;

namespace Spillover.Allocation.Paper;

internal sealed class ColorCodingSolver : IRangeSolver
{
    private const double DefaultRepeats = 5,
        DefaultDelta = 0.1,
        DefaultEpsilon = 0.1;

    private readonly Market _market;
    private readonly Deadline _deadline;
    private readonly int _colors;
    private readonly PerfectHashFamily? _family;
    private readonly double _randomCount;
    private readonly ColorfulProgram _program;

    private ColorCodingSolver(Market market, Deadline deadline, Shape shape, bool derandomize, double guarantee)
    {
        _market = market;
        _deadline = deadline;
        _colors = Math.Max(1, Math.Min(shape.Slots, market.Count));
        new Conditions(market).Room(shape.States(market, _colors)).Check();
        if (market.Auction.Derandomize ?? derandomize)
        {
            _family = new PerfectHashFamily(Math.Max(1, market.Count), _colors);
            Guarantee = guarantee;
        }
        else
        {
            var repeats = market.Auction.Repeats ?? DefaultRepeats;
            _randomCount = Math.Ceiling(repeats * Math.Exp(_colors));
            Confidence = 1 - Math.Exp(-repeats);
        }

        new Conditions(market)
            .Room(_family?.Sets ?? 0)
            .Work(
                (_family?.ExpectedCount ?? _randomCount) * shape.Work(market, _colors),
                shape.Slots,
                _family?.Work ?? 0
            )
            .Check();
        _program = new ColorfulProgram(market, shape, _colors, deadline);
    }

    public double? Guarantee { get; }

    public double? Confidence { get; }

    public static ColorCodingSolver Whole(Market market, Deadline deadline)
    {
        new Conditions(market).EffectsGoDown().NoRules().Check();

        // Otherwise closing up an empty slot loses nothing.
        var links = market.Links;
        var gaps =
            !market.ProminenceFalls
            || links.Type == ClickModelType.SlotAd
            || (links.Type != ClickModelType.Position && links.EmptySlot != EmptySlot.Blocks);
        return new ColorCodingSolver(market, deadline, new Shape(market.Slots, gaps), derandomize: false, guarantee: 1);
    }

    public static ColorCodingSolver Truncated(Market market, Deadline deadline)
    {
        new Conditions(market).AdAdWithoutReset().FallingProminence().NoRules().Check();
        var (slots, guarantee) = Truncate(market);
        return new ColorCodingSolver(
            market,
            deadline,
            new Shape(slots, Gaps: false),
            market.Auction.Repeats is null,
            guarantee
        );
    }

    public static ColorCodingSolver Rounded(Market market, Deadline deadline)
    {
        new Conditions(market)
            .AdAdWithoutReset()
            .FallingProminence()
            .NoRules()
            .Need(
                market.Links.FullWindow || market.Links.Type == ClickModelType.Position,
                "model.window",
                "a window that covers all slots",
                "'color-coding-truncated' takes any window"
            )
            .Check();
        var (slots, guarantee) = Truncate(market);
        var delta = market.Auction.Delta ?? DefaultDelta;
        var epsilon = market.Auction.Epsilon ?? DefaultEpsilon;

        // The paper's τ. A finer step than this would be lost in a double, and one that fine changes no guarantee.
        var step = Math.Max(-Math.Log2(1 - epsilon) / slots, 1e-13);
        var shape = new Shape(slots, Gaps: false, new Rounding(step, Math.Floor(-Math.Log2(delta) / step)));
        return new ColorCodingSolver(
            market,
            deadline,
            shape,
            market.Auction.Repeats is null,
            (1 - delta) * (1 - epsilon) * guarantee
        );
    }

    public Solution Solve() => Pivot(_market.Values);

    public Solution Pivot(ReadOnlySpan<double> values)
    {
        var slate = _market.EmptySlate();
        if (!_market.Ranking.IsEmpty)
            slate.Span[0] = _market.Ranking[0];
        var best = _market.Score(slate.Span, values);
        foreach (var coloring in _family?.Colorings(_deadline) ?? RandomColorings())
        {
            if (_deadline.Spend(10L * coloring.Length + 10))
                break;
            _program.Improve(coloring, values, ref best, slate.Span);
        }

        return new Solution(slate, !_deadline.Struck);
    }

    private static (int Slots, double Guarantee) Truncate(Market market)
    {
        var ads = Math.Max(1, market.Count);
        var slots = Math.Clamp(BitOperations.Log2(BitOperations.RoundUpToPowerOf2((uint)ads)), 1, market.Slots);
        return (slots, slots / (2.0 * Math.Min(ads, market.Slots)));
    }

    private IEnumerable<byte[]> RandomColorings()
    {
        var dice = new Dice(_market.Salt);
        var coloring = new byte[_market.Count];
        for (long i = 0; i < _randomCount; i++)
        {
            for (var ad = 0; ad < coloring.Length; ad++)
                coloring[ad] = (byte)dice.Roll(_colors);
            yield return coloring;
        }
    }
}
