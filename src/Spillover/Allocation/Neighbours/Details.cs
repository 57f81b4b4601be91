using Spillover.Runtime;

namespace Spillover.Allocation.Neighbours;

/// <summary>
/// Makes layouts of more detail as the work allows. Nothing here affects what is proved, only how fast.
/// </summary>
internal sealed class Details
{
    private const int All = int.MaxValue;

    private readonly PageModel _model;
    private readonly Deadline _deadline;

    // From the least detail. The first always fits.
    private readonly Detail[] _ladder;
    private int _level;

    // The layouts of the next level are known to be larger than this.
    private double _tooSmall;

    public Details(PageModel model, Deadline deadline)
    {
        _model = model;
        _deadline = deadline;

        // Results move as a block, so a grid must know all of those around a slot before the kinds of its ads matter.
        var isGrid = model.Problem.Market.Links.Type == ClickModelType.Neighbours;
        var hasResults = model.Problem.Market.Results > 0;
        _ladder = (isGrid, hasResults) switch
        {
            (true, true) => [new(0, false), new(1, false), new(All, false), new(All, true)],
            (true, false) => [new(0, false), new(1, true), new(All, true)],
            (false, _) => [new(0, false), new(1, true), new(2, true), new(All, true)],
        };
        var farthest = Math.Max(model.Effects.Back, model.Effects.Ahead);
        _level =
            !isGrid ? _ladder.Length - 1
            : hasResults ? 2
            : 0;
        _ladder = [.. _ladder.Select(detail => detail with { Reach = Math.Min(detail.Reach, farthest) })];
    }

    /// <summary>The layouts to start with. Null if the deadline struck.</summary>
    public Layouts? First()
    {
        for (; _level > 0 && !_deadline.Struck; _level--)
        {
            if (TryMake(_level, _model.Problem.Effort.FirstLayoutSize) is { } layouts)
                return layouts;
        }

        _level = 0;
        return TryMake(_level, double.PositiveInfinity);
    }

    /// <summary>Those of the next level that differs, if they are no larger than some size.</summary>
    public Layouts? Finer(double size)
    {
        size = Math.Min(size, _model.Problem.Effort.MostLayoutSize);
        var next = Array.FindLastIndex(_ladder, detail => detail == _ladder[_level]) + 1;
        if (next == _ladder.Length || size <= _tooSmall)
            return null;
        var layouts = TryMake(next, size);
        _level = layouts is null ? _level : next;
        _tooSmall = layouts is null && !_deadline.Struck ? size : 0;
        return layouts;
    }

    private Layouts? TryMake(int level, double mostSize) =>
        Layouts.TryMake(_model, _ladder[level], mostSize, _deadline);
}
