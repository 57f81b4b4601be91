namespace Spillover.Server;

/// <summary>The last good content of a file. One thread refreshes it, and any may read it.</summary>
internal sealed class WatchedFile<T>(string path, Func<string, T> read, Loaded<T>? earlier = null)
    where T : class
{
    private const int HashedBytes = 1 << 16;

    private Stamp? _seen;
    private Stamp? _tried;

    /// <summary>Null until it has been read once.</summary>
    public Loaded<T>? Current { get; private set; } = earlier;

    public string Path => path;

    /// <summary>
    /// Reads the file if it has changed and then stayed the same since the last call, so that one which is being
    /// written isn't taken for broken. Returns a message if it is broken.
    /// </summary>
    /// <param name="now">Whether to read it anyway.</param>
    public string? Refresh(bool now)
    {
        var stamp = StampOf(path);
        var isSettled = stamp == _seen;
        _seen = stamp;
        if (!now && (!isSettled || stamp == _tried))
            return null;
        _tried = stamp;
        try
        {
            Current = new Loaded<T>(read(path), stamp.Written);
            return null;
        }
        catch (InvalidAuctionException refusal)
        {
            return $"{path} is not valid: {refusal.Errors[0]}";
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            return $"{path} can't be read: {error.Message}";
        }
    }

    /// <summary>
    /// Opening the file follows every link on its path. Its first bytes tell apart two of one size and time.
    /// </summary>
    private static Stamp StampOf(string path)
    {
        try
        {
            using var file = File.OpenHandle(path, share: FileShare.ReadWrite | FileShare.Delete);
            Span<byte> start = stackalloc byte[HashedBytes];
            var hash = new HashCode();
            hash.AddBytes(start[..RandomAccess.Read(file, start, 0)]);
            return new Stamp(File.GetLastWriteTimeUtc(file), RandomAccess.GetLength(file), hash.ToHashCode());
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or NotSupportedException)
        {
            return default;
        }
    }

    private readonly record struct Stamp(DateTime Written, long Length, int Hash);
}

/// <param name="Content">What a file held.</param>
/// <param name="Written">When it was written, in UTC.</param>
internal sealed record Loaded<T>(T Content, DateTime Written);
