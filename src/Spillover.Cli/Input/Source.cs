namespace Spillover.Cli.Input;

/// <summary>One input of a file, which any thread may read.</summary>
/// <param name="File">The file's name.</param>
/// <param name="Line">The line on which it starts.</param>
/// <param name="Read">Throws <see cref="InvalidAuctionException"/> or <see cref="IOException"/> in its place.</param>
internal sealed record Entry<T>(string File, long Line, Func<T> Read);

/// <summary>The inputs of the files that a command was given, in order.</summary>
internal sealed class Source<T>
{
    /// <param name="paths">The files.</param>
    /// <param name="read">Gets what to tell of its progress.</param>
    public Source(string[] paths, Func<Action<double>, IEnumerable<Entry<T>>> read)
    {
        SeveralFiles = paths.Length > 1 || Directory.Exists(paths[0]);
        Entries = read(share => Done = share);
    }

    public bool SeveralFiles { get; }

    public IEnumerable<Entry<T>> Entries { get; }

    /// <summary>The share that has been read, if that is known.</summary>
    public double? Done { get; private set; }
}
