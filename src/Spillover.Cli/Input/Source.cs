namespace Spillover.Cli.Input;

/// <summary>The inputs of the files that a command was given, in order.</summary>
internal sealed class Source<T>
{
    private readonly Func<double?> _done;

    /// <param name="paths">The files.</param>
    /// <param name="read">Gets what to tell of its progress.</param>
    public Source(string[] paths, Func<Action<double>, IEnumerable<Entry<T>>> read)
    {
        double? done = null;
        SeveralFiles = paths.Length > 1 || Directory.Exists(paths[0]);
        Entries = read(share => done = share);
        _done = () => done;
    }

    private Source(bool severalFiles, IEnumerable<Entry<T>> entries, Func<double?> done)
    {
        SeveralFiles = severalFiles;
        Entries = entries;
        _done = done;
    }

    public bool SeveralFiles { get; }

    public IEnumerable<Entry<T>> Entries { get; }

    /// <summary>The share that has been read, if that is known.</summary>
    public double? Done => _done();

    /// <summary>The same files, with entries that are made from these.</summary>
    public Source<TOther> With<TOther>(IEnumerable<Entry<TOther>> entries) => new(SeveralFiles, entries, _done);
}
