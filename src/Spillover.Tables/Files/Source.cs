namespace Spillover.Tables.Files;

/// <summary>A file that is yet to be opened: one that was named, a part in a folder, or standard input.</summary>
internal sealed record Source(string Name, TableOptions Options)
{
    /// <summary>The columns that its folders' names give, as in day=2026-03-01.</summary>
    public (string Column, string Value)[] Partition { get; init; } = [];

    /// <inheritdoc cref="TableOptions.InputIsFrame"/>
    public bool IsFrame { get; private init; }

    /// <summary>What to read in place of the file of that name. It is not this source's to close.</summary>
    private Stream? Stream { get; init; }

    private bool Rewinds { get; init; }

    public static Source OfFile(string path, TableOptions options) =>
        path == "-"
            ? new Source(options.InputName, options)
            {
                Stream = options.StandardInput ?? Console.OpenStandardInput(),
                IsFrame = options.InputIsFrame,
            }
            : new Source(path, options);

    /// <summary>The file, or the parts of the folder.</summary>
    public static Source[] Of(string path, Reading reading) =>
        path != "-" && Directory.Exists(path)
            ? UnreadableException.Guard(path, () => Folders.Parts(path, reading))
            : [OfFile(path, reading.Options)];

    public InputFile Open()
    {
        if (Rewinds)
            Stream!.Position = 0;
        return InputFile.Open(Name, Stream ?? OpenPath(), ownsStream: Stream is null, Options.Encoding);
    }

    /// <summary>A source that can be opened again and again, which for a pipe takes a copy.</summary>
    public Source Repeatable(TemporaryFiles copies)
    {
        if (IsFrame)
            return this with { Rewinds = true };
        using var file = Stream is null ? OpenPath() : null;
        if (file is { CanSeek: true })
            return this;
        return this with
        {
            Stream = UnreadableException.Guard(Name, () => copies.Copy(file ?? Stream!)),
            Rewinds = true,
        };
    }

    /// <summary>A source that reads a copy of the file's bytes, as they are stored.</summary>
    public Source InMemory(out ReadOnlyMemory<byte> stored)
    {
        using var file = Stream is null ? OpenPath() : null;
        var copy = new MemoryStream();
        new NamedStream(Name, file ?? Stream!).CopyTo(copy);
        stored = copy.GetBuffer().AsMemory(0, (int)copy.Length);
        return this with { Stream = copy, Rewinds = true };
    }

    private FileStream OpenPath() =>
        UnreadableException.Guard(Name, () =>
            Name == "" || Name.Contains('\0')
                ? throw new FileNotFoundException()
                : new FileStream(Name, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, 0)
        );
}
