using System.Runtime.InteropServices;
using Spillover.Allocation.Exact.Model;
using Spillover.Allocation.Exact.Vectors;

namespace Spillover.Allocation.Exact.Relaxations.Pages;

/// <summary>
/// The contexts of a page whose links depend on both ends, for a window of up to 3: the last item, the links above it
/// that still count, and the slots until the next ad. Two links between ads that have the same factor are the same.
/// </summary>
internal sealed class Windows
{
    /// <summary>The context at the top of the page, and far below any ad.</summary>
    public const int Top = 0;

    private const int LongestWindow = 3;

    // In place of a class: a slot without an ad.
    private const int Skip = -1;

    // The vectors of links, each by the skips above the link's lower slot. After these two come one from a skip down to
    // each class, and then one from each class down to a skip.
    private const int Ones = 0;
    private const int SkipToSkip = 1;

    private static readonly Link None = new(Ones, 1);

    private readonly Problem _problem;
    private readonly PageShape _shape;
    private readonly int _classes;
    private readonly int _window;
    private readonly Dictionary<Key, int> _numbers = [];
    private readonly List<(Key Key, int AfterSkip, int LeastAds)> _contexts = [];
    private readonly List<ClassStep> _steps = [];
    private readonly List<int> _firstSteps = [];
    private double[] _links = [];
    private double[] _attention = [];
    private double[] _skipWorth = [];
    private int _open;

    /// <summary>It starts with <see cref="Top"/> alone.</summary>
    public Windows(Problem problem, PageShape shape)
    {
        _problem = problem;
        _shape = shape;
        _classes = problem.Candidates.AdClasses;
        _window = problem.Market.Links.Window;
        var skips = new Link(SkipToSkip, 1);
        Add(new Key(_window > 2 ? skips : None, _window > 1 ? skips : None, Skip, Wait: 0), afterSkip: Top);
    }

    public int Count => _contexts.Count;

    /// <summary>About the nanoseconds that a table over the contexts found so far takes to build.</summary>
    public double Work =>
        20.0 * Count * _shape.MostAds + (double)_open * _shape.Eights * (_classes + _shape.MostAds / 2);

    /// <summary>Where <see cref="ClassStep.LinksAt"/> points.</summary>
    public ReadOnlySpan<double> Links => _links;

    /// <summary>Fixed slots reach few of the contexts of a longer window, so a diagram is smaller there.</summary>
    public static bool CanDescribe(Problem problem) =>
        !problem.Links.SharedColumn
        && (!problem.Constraints.HasMasks || problem.Market.Links.Window == 1)
        && !problem.Candidates.HasMergedClasses
        && problem.Market.Links.Window <= LongestWindow;

    /// <summary>Goes on finding contexts, unless their table would take more work. True once it has them all.</summary>
    public bool TryComplete(double mostWork)
    {
        while (_firstSteps.Count < Count)
        {
            if (Work > mostWork || Count * (_shape.MostAds + 1.0) * _shape.RowLength > _problem.Effort.MostTableSize)
                return false;
            AddSteps(_contexts[_firstSteps.Count].Key);
        }

        if (_links.Length == 0)
            FillVectors();
        return true;
    }

    public int Wait(int context) => _contexts[context].Key.Wait;

    public int AfterSkip(int context) => _contexts[context].AfterSkip;

    /// <summary>No prefix with fewer ads has the context.</summary>
    public int LeastAds(int context) => _contexts[context].LeastAds;

    /// <summary>By class. Only where there is no <see cref="Wait"/>.</summary>
    public ReadOnlySpan<ClassStep> Steps(int context) =>
        CollectionsMarshal.AsSpan(_steps).Slice(_firstSteps[context], _classes);

    /// <summary>By skips: the product of the links above the last item that count for the next slot.</summary>
    public Span<double> Attention(int context) => Row(_attention, context);

    /// <summary>By skips: that × the link to the next organic result × its value.</summary>
    public Span<double> SkipWorth(int context) => Row(_skipWorth, context);

    private Span<double> Row(double[] rows, int row) => rows.AsSpan(row * _shape.RowLength, _shape.RowLength);

    private static int FromSkip(int c) => SkipToSkip + 1 + c;

    private int ToSkip(int c) => FromSkip(_classes) + c;

    private bool StartsInAd(Link link) => link.Vector == Ones || link.Vector >= ToSkip(0);

    private bool EndsInSkip(Link link) => link.Vector == SkipToSkip || link.Vector >= ToSkip(0);

    /// <summary>A link that no slate has counts as 0.</summary>
    private Link Between(int above, int below) =>
        above == Skip ? new Link(below == Skip ? SkipToSkip : FromSkip(below), 1)
        : below == Skip ? new Link(ToSkip(above), 1)
        : new Link(Ones, Math.Max(_problem.Links.Row(above)[below].Bound, 0));

    private Key After(Key key, int next) =>
        new(
            _window > 2 ? key.Newer : None,
            _window > 1 ? Between(key.Last, next) : None,
            next,
            next == Skip ? Math.Max(key.Wait - 1, 0) : _shape.Spacing - 1
        );

    /// <summary>A new context is numbered after the one that its skip leads to.</summary>
    private int NumberOf(Key key) =>
        _numbers.TryGetValue(key, out var number) ? number : Add(key, NumberOf(After(key, Skip)));

    private int Add(Key key, int afterSkip)
    {
        var ads = key.Last == Skip ? 0 : 1;
        ads += _window > 1 && StartsInAd(key.Newer) ? 1 : 0;
        ads += _window > 2 && StartsInAd(key.Older) ? 1 : 0;
        _open += key.Wait == 0 ? 1 : 0;
        _numbers[key] = Count;
        _contexts.Add((key, afterSkip, ads));
        return Count - 1;
    }

    private void AddSteps(Key key)
    {
        _firstSteps.Add(_steps.Count);
        for (var c = 0; c < _classes && key.Wait == 0; c++)
        {
            var link = Between(key.Last, c);
            var next = NumberOf(After(key, c));
            _steps.Add(new ClassStep(link.Factor, link.Vector * _shape.RowLength, next * _shape.RowLength));
        }
    }

    private void FillVectors()
    {
        var market = _problem.Market;
        FillLinks();
        _attention = market.Scratch.Zeroed<double>(Count * _shape.RowLength);
        _skipWorth = market.Scratch.Zeroed<double>(Count * _shape.RowLength);
        for (var context = 0; context < Count; context++)
        {
            var key = _contexts[context].Key;
            var attention = Attention(context);
            attention.Fill(1);
            if (_window > 2)
                Apply(key.Older, laterSkips: EndsInSkip(key.Newer) ? 1 : 0, attention);
            if (_window > 1)
                Apply(key.Newer, laterSkips: 0, attention);

            var intoResult = Row(_links, Between(key.Last, Skip).Vector);
            var skipWorth = SkipWorth(context);
            var values = market.ResultValues;
            for (var result = 0; result < values.Length; result++)
                skipWorth[result] = attention[result] * intoResult[result] * values[result];
        }
    }

    /// <summary>Takes the next link down into the attention. One above the top of the page is 1.</summary>
    private void Apply(Link link, int laterSkips, Span<double> attention)
    {
        var market = _problem.Market;
        var links = Row(_links, link.Vector);
        var shift = laterSkips + (EndsInSkip(link) ? 1 : 0);
        for (var skips = shift; skips < market.Slots; skips++)
            attention[skips] *= link.Factor * links[skips - shift];
        if (EndsInSkip(link) && market.Links.EmptySlot == EmptySlot.Resets)
            attention[(market.Results + shift)..].Fill(1);
    }

    private void FillLinks()
    {
        var market = _problem.Market;
        var vectors = ToSkip(_classes);
        _links = market.Scratch.Filled(vectors * _shape.RowLength, market.Links.EmptyLink);
        Row(_links, Ones).Fill(1);
        for (var vector = SkipToSkip; vector < ToSkip(0); vector++)
            Row(_links, vector)[0] = 1;
        for (var result = 0; result < market.Results; result++)
        {
            var results = _problem.Results!;
            Row(_links, SkipToSkip)[result + 1] = results.ToNext(result);
            for (var c = 0; c < _classes; c++)
            {
                Row(_links, FromSkip(c))[result + 1] = results.Row(result)[c].Bound;
                Row(_links, ToSkip(c))[result] = results.Into(c, result).Bound;
            }
        }
    }

    /// <summary>A link is its factor × an entry of its vector.</summary>
    private readonly record struct Link(int Vector, double Factor);

    private readonly record struct Key(Link Older, Link Newer, int Last, int Wait);
}
