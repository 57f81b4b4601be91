using System.IO.Compression;
using System.Text;

namespace Spillover.Tables.Files;

internal enum FileKind
{
    Text,
    Parquet,
    Workbook,
}

/// <summary>
/// An open file with its gzip and zip taken off. Its first bytes tell its kind, whatever its name is.
/// </summary>
internal sealed class InputFile : IDisposable
{
    private const int MostLayers = 3;

    // What is read whole may be as large as it likes, unless it was packed as no real file can be.
    private const int AlwaysAllowedBytes = 64 << 20;
    private const int MostExpansion = 150;

    private static readonly (byte[] Magic, string Kind)[] OtherKinds =
    [
        ([0x28, 0xB5, 0x2F, 0xFD], "compressed with Zstandard"),
        ([0xFD, .. "7zXZ"u8], "compressed with xz"),
        ([.. "BZh91AY"u8], "compressed with bzip2"),
        ([0x04, 0x22, 0x4D, 0x18], "compressed with LZ4"),
        ([.. "7z"u8, 0xBC, 0xAF], "a 7-Zip archive"),
        ([.. "Rar!"u8, 0x1A], "a RAR archive"),
        ([.. "Obj"u8, 0x01], "an Avro file"),
        ([.. "ARROW1"u8], "an Arrow file"),
        ([.. "SQLite format"u8], "an SQLite database"),
        ([.. "PARE"u8, 0x00], "an encrypted Parquet file"),
        ([.. "%PDF-"u8], "a PDF document"),
    ];

    private readonly Stack<IDisposable> _owned = [];
    private readonly TemporaryFiles _copies = new();
    private readonly PeekStream _raw;
    private readonly long _length;
    private PeekStream _content;
    private ZipEntryStream? _entry;

    // A stream that can seek and holds the content from its start, once there is one.
    private Stream? _seekable;

    private InputFile(string name, Stream raw)
    {
        Name = name;
        NamedKind = Extension(name);
        _seekable = raw is { CanSeek: true, Position: 0 } ? raw : null;
        _length = _seekable?.Length ?? 0;
        _raw = new PeekStream(new NamedStream(name, raw));
        _content = _raw;
    }

    /// <summary>The name for messages.</summary>
    public string Name { get; }

    /// <summary>The <see cref="Extension"/> of the file, or of the one inside its zip.</summary>
    public string NamedKind { get; private set; }

    public FileKind Kind { get; private set; }

    /// <summary>For text: as UTF-8, unless it is in a code page that the user didn't name.</summary>
    public PeekStream Text => _content;

    /// <summary>The share that has been read, where the length is known.</summary>
    public double? Done => _entry?.Done ?? (_length > 0 ? (double)_raw.BytesRead / _length : null);

    public static string CodePageNote =>
        "it is not UTF-8, so it is read as Windows-1252; --encoding names another code page";

    /// <summary>As in ".CSV", for bids.csv and for bids.csv.gz.</summary>
    public static string Extension(string name) =>
        Path.GetExtension(name.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? name[..^3] : name)
            .ToUpperInvariant();

    public static InputFile Open(string name, Stream raw, bool ownsStream, Encoding? encoding)
    {
        var file = new InputFile(name, raw);
        if (ownsStream)
            file._owned.Push(raw);
        try
        {
            file.Kind = UnreadableException.Guard(name, file.Unwrap);
            if (file.Kind == FileKind.Text)
                file.Decode(encoding);
            return file;
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    /// <summary>
    /// The whole content from its start, copied to a temporary file if need be. Only for content that is still unread.
    /// </summary>
    public Stream Seekable()
    {
        _seekable ??= UnreadableException.Guard(Name, () => _copies.Copy(_content));
        _seekable.Position = 0;
        return _seekable;
    }

    public ReadOnlyMemory<byte> ReadAll()
    {
        var bytes = new MemoryStream();
        var buffer = new byte[1 << 16];
        for (var count = _content.Read(buffer); count > 0; count = _content.Read(buffer))
        {
            CheckExpansion(bytes.Length + count, _entry?.PackedLength ?? _raw.BytesRead);
            bytes.Write(buffer, 0, count);
        }

        return bytes.GetBuffer().AsMemory(0, (int)bytes.Length);
    }

    public void Dispose()
    {
        while (_owned.TryPop(out var owned))
            owned.Dispose();
        _copies.Dispose();
    }

    private void CheckExpansion(long expanded, long packed)
    {
        if (expanded > AlwaysAllowedBytes && expanded > MostExpansion * packed)
            throw new UnreadableException(
                Name,
                $"it expands past the limit of 64 MiB and {MostExpansion} times its size"
            );
    }

    private FileKind Unwrap()
    {
        for (var layer = 0; layer <= MostLayers; layer++)
        {
            var start = _content.Peek(4);
            if (start.StartsWith(StrictGzipStream.Magic[..2]))
                Replace(new StrictGzipStream(_content));
            else if (start.StartsWith("PAR1"u8))
                return FileKind.Parquet;
            else if (start is [0xD0, 0xCF, 0x11, 0xE0, ..])
                return FileKind.Workbook;
            else if (start is not [(byte)'P', (byte)'K', 3 or 5, 4 or 6, ..])
                return TextUnlessKnownOtherwise(start);
            else if (!TryUnzip())
                return FileKind.Workbook;
        }

        throw new InvalidDataException("it is compressed too many times over");
    }

    private static FileKind TextUnlessKnownOtherwise(ReadOnlySpan<byte> start)
    {
        foreach (var (magic, kind) in OtherKinds)
        {
            if (start.StartsWith(magic))
                throw new InvalidDataException(
                    $"it is {kind}; give CSV, Parquet, JSON Lines or .xlsx, plain, gzipped or zipped"
                );
        }

        return FileKind.Text;
    }

    /// <summary>Moves into the zip's one file. False if the zip is a workbook.</summary>
    private bool TryUnzip()
    {
        ZipArchive zip;
        List<ZipArchiveEntry> files;
        try
        {
            zip = new ZipArchive(Seekable(), ZipArchiveMode.Read, leaveOpen: true);
            _owned.Push(zip);
            files = [.. zip.Entries.Where(entry => entry.Name is not ("" or ['.' or '_', ..]))];
        }
        catch (InvalidDataException)
        {
            throw new InvalidDataException("its zip data is damaged or cut short");
        }

        if (files.Exists(entry => entry.FullName.StartsWith("xl/workbook.", StringComparison.OrdinalIgnoreCase)))
        {
            CheckExpansion(files.Sum(entry => entry.Length), _seekable!.Length);
            return false;
        }

        if (files.Exists(entry => entry.FullName == "content.xml"))
            throw new InvalidDataException("it is an OpenDocument file; save it as .xlsx or CSV");
        if (files is not [var only])
        {
            var names = files.Count == 0 ? "" : $", {Wording.QuoteSome(files.Select(entry => entry.FullName))}";
            throw new InvalidDataException(
                $"a zip must hold one table, but it has {Wording.Count(files.Count, "file")}{names}"
            );
        }

        if (only.IsEncrypted)
            throw new InvalidDataException("its zip data needs a password");
        NamedKind = Extension(only.Name);
        _entry = new ZipEntryStream(only);
        Replace(_entry);
        return true;
    }

    private void Replace(Stream unwrapped)
    {
        _owned.Push(unwrapped);
        _content = new PeekStream(new NamedStream(Name, unwrapped));
        _seekable = null;
    }

    private void Decode(Encoding? encoding)
    {
        var decoded = _content.AsUtf8(encoding);
        if (decoded != _content)
            _seekable = null;
        _content = decoded;
    }
}
