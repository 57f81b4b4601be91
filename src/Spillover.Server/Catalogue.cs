// The models and rates that are in use. Their files are looked at a few times a second, which notices a rename, a write
// and a swapped link alike, on any file system. A request takes a model once, so a swap never splits it.

using System.Collections.Concurrent;
using Spillover.OpenRtb;

namespace Spillover.Server;

internal sealed class Catalogue : IDisposable
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(250);
    private static readonly string[] Endings = [".model.json.gz", ".model.json", ".json.gz", ".json"];

    private readonly ServerOptions _options;
    private readonly ServedFiles _files;
    private readonly WatchedFile<ModelFile>? _model;
    private readonly WatchedFile<CurrencyRates>? _rates;
    private readonly DateTime _started = DateTime.UtcNow;

    // The files of the folder, by name.
    private readonly ConcurrentDictionary<string, WatchedFile<ModelFile>> _named = [];
    private readonly Lock _refreshing = new();
    private readonly Timer? _timer;
    private string? _faultOfFolder;
    private long _failures;

    /// <exception cref="IOException">A file is broken.</exception>
    public Catalogue(ServerOptions options)
    {
        _options = options;
        _files = options.Files ?? new ServedFiles();
        _model = _files.Model is null ? null : new(_files.Model, _files.ReadModel);
        _rates = _files.Rates is null ? null : new(_files.Rates, _files.ReadRates);
        if (FaultsOfRefresh(now: true) is [var fault, ..])
            throw new IOException(fault);
        if (_model is not null || _rates is not null || HasFolder)
            _timer = new Timer(_ => Tick(), null, Interval, Interval);
    }

    /// <summary>For a request that names none.</summary>
    public ModelFile? Model => _model?.Current?.Content ?? _options.Model;

    public CurrencyRates? Rates => _rates?.Current?.Content ?? _options.Rates;

    public bool HasFolder => _files.Models is not null;

    /// <summary>How often a changed file could not be loaded.</summary>
    public long Failures => Interlocked.Read(ref _failures);

    public ModelFile? Named(string name) => _named.GetValueOrDefault(name)?.Current?.Content;

    /// <summary>Every model, by its name. That of <see cref="Model"/> is empty.</summary>
    public IEnumerable<(string Name, Loaded<ModelFile> Model)> InUse()
    {
        if (Model is { } model)
            yield return ("", _model?.Current ?? new(model, _started));
        foreach (var (name, file) in _named.OrderBy(each => each.Key, StringComparer.Ordinal))
        {
            if (file.Current is { } named)
                yield return (name, named);
        }
    }

    /// <summary>Loads the files that have changed, or all.</summary>
    public void Refresh(bool all)
    {
        lock (_refreshing)
        {
            foreach (var fault in FaultsOfRefresh(all))
            {
                Interlocked.Increment(ref _failures);
                _options.Log($"{fault}; what was loaded before stays in use");
            }
        }
    }

    public void Dispose() => _timer?.Dispose();

    /// <summary>Null for a file that is hidden or is no model, such as one that is still being copied in.</summary>
    private static string? NameOf(string path)
    {
        var file = Path.GetFileName(path);
        var ending = Array.Find(Endings, ending => file.EndsWith(ending, StringComparison.Ordinal));
        return ending is null || file.StartsWith('.') ? null : file[..^ending.Length];
    }

    private void Tick()
    {
        // A long load must not pile up the ticks behind it.
        if (!_refreshing.TryEnter())
            return;
        try
        {
            Refresh(all: false);
        }
        finally
        {
            _refreshing.Exit();
        }
    }

    private List<string> FaultsOfRefresh(bool now)
    {
        var ofFolder = _files.Models is { } folder ? ListFolder(folder) : null;
        List<string?> faults = [now || ofFolder != _faultOfFolder ? ofFolder : null];
        _faultOfFolder = ofFolder;
        faults.Add(_model?.Refresh(now));
        faults.Add(_rates?.Refresh(now));
        faults.AddRange(_named.Values.Select(file => file.Refresh(now)));
        return [.. faults.OfType<string>()];
    }

    /// <summary>Takes in new names and drops those that are gone. Returns a message if it can't.</summary>
    private string? ListFolder(string folder)
    {
        ILookup<string, string> paths;
        try
        {
            var files = Directory.GetFiles(folder).Where(path => NameOf(path) is not null);
            paths = files.Order(StringComparer.Ordinal).ToLookup(path => NameOf(path)!);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return $"{folder} can't be read: {error.Message}";
        }

        foreach (var gone in _named.Keys.Where(name => !paths.Contains(name)))
            _named.TryRemove(gone, out _);
        foreach (var named in paths.Where(named => named.Count() == 1))
        {
            var known = _named.GetValueOrDefault(named.Key);
            if (known?.Path != named.Single())
                _named[named.Key] = new(named.Single(), _files.ReadModel, known?.Current);
        }

        var twice = paths.FirstOrDefault(named => named.Count() > 1);
        return twice is null ? null : $"{Wording.List(twice)} are each the model {Wording.Quote(twice.Key)}";
    }
}
