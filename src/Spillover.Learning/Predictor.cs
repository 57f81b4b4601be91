namespace Spillover.Learning;

/// <summary>Applies a model file to a log. It needs no auction for each page, since that would check the whole model each time.</summary>
internal sealed class Predictor
{
    private readonly ClickLog _log;
    private readonly ModelFile _file;
    private readonly ClickModel _model;
    private readonly AdValues[] _values;
    private readonly Dictionary<(string?, string?), double> _pairs, _groups;
    private readonly Dictionary<string, int> _rowOfAd = [];

    public Predictor(ClickLog log, ModelFile file)
    {
        (_log, _file, _model) = (log, file, file.Model ?? new ClickModel());
        if (file.Slots.AsSpan().Length < log.Slots)
            throw new InvalidLogException($"the log goes down to slot {log.Slots}, but the model has {file.Slots.AsSpan().Length} slots");
        _values = [.. log.Items.Select(item => file.Find(log.Ads[item.Ad], log.Queries.ElementAtOrDefault(item.Query), log.Groups.ElementAtOrDefault(log.GroupOfAd[item.Ad])))];
        (_pairs, _groups) = (Index(_model.Pairs.AsSpan()), Index(_model.Groups.AsSpan()));
        foreach (var (row, entry) in _model.Matrix.IsDefault ? [] : file.Ads.Take(_model.Matrix.Length).Index())
            _rowOfAd.TryAdd(entry.Id!, row);
    }

    public double[] Rates()
    {
        var rates = new double[_log.Rows];
        var (shown, links) = (new AdValues?[_log.Slots], new double[_log.Slots]);
        var rated = _file.Ads.Any(entry => entry.Quality is not null);
        for (var page = 0; page < _log.Pages; page++)
        {
            Array.Clear(shown);
            for (var (row, linked) = (_log.PageStart[page], 0); row < _log.PageStart[page + 1]; row++)
            {
                int slot = _log.Slot[row];
                var ad = shown[slot] = _values[_log.Item[row]];
                for (; linked < slot; linked++)
                    links[linked] = Link(linked, shown[linked], shown[linked + 1]);
                var rate = _file.Slots[slot] * (ad.Quality ?? (rated ? throw Lacks("quality", ad) : 1));
                for (var upper = slot - 1; upper >= 0 && slot - upper <= (_model.Window ?? slot) && !(shown[upper] is null && _model.EmptySlot == EmptySlot.Resets); upper--)
                    rate *= links[upper];
                rates[_log.Added[row]] = rate;
            }
        }

        return rates;
    }

    private static Dictionary<(string?, string?), double> Index(ReadOnlySpan<Link> links) =>
        links.ToArray().ToDictionary(link => ((string?)link.Above, (string?)link.Below), link => link.Factor);

    private static InvalidLogException Lacks(string what, AdValues ad) => new($"the model has no {what} for the ad {Wording.Quote(ad.Id!)}");

    private double Link(int slot, AdValues? above, AdValues? below) => _model.Type switch
    {
        ClickModelType.Position => 1,
        _ when above is null || (below is null && _model.Type == ClickModelType.AdAd) => _model.EmptySlot == EmptySlot.Blocks ? 0 : 1,
        ClickModelType.Cascade => above.Continuation ?? throw Lacks("continuation", above),
        ClickModelType.SlotAd => slot < above.SlotContinuation.AsSpan().Length ? above.SlotContinuation[slot] : throw Lacks($"continuation in slot {slot + 1}", above),
        _ when !_model.Matrix.IsDefault => _model.Matrix[MatrixRow(above)][MatrixRow(below!)],
        _ => _pairs.TryGetValue((above.Id, below!.Id), out var factor) || _groups.TryGetValue((above.Group, below.Group), out factor) ? factor : _model.Default ?? 1,
    };

    private int MatrixRow(AdValues ad) => _rowOfAd.TryGetValue(ad.Id!, out var row) ? row : throw Lacks("row of its matrix", ad);
}
