using System.IO.Compression;
using System.Text;

namespace Spillover.Cli.Input;

/// <summary>A file or standard input, unzipped, and in UTF-8 if it was in UTF-16 or a code page that the user named.</summary>
internal sealed class InputFile : IDisposable
{
    private readonly PeekStream _raw;
    private readonly long _length;

    private InputFile(string name, Stream raw, Encoding? encoding)
    {
        (Name, _raw, _length) = (name, new PeekStream(raw), raw.CanSeek ? raw.Length : 0);
        Text = _raw.Peek(2) is [0x1F, 0x8B, ..] ? new PeekStream(new GZipStream(_raw, CompressionMode.Decompress)) : _raw;
        encoding = TextEncodings.Wide(Text.Peek(4), out var markLength) ?? (markLength == 0 ? encoding : null);
        Text.ReadExactly(stackalloc byte[markLength]);
        if (encoding is not null and not UTF8Encoding)
            Text = new PeekStream(Encoding.CreateTranscodingStream(Text, encoding, Encoding.UTF8));
    }

    /// <summary>The name for messages.</summary>
    public string Name { get; }

    public PeekStream Text { get; }

    /// <summary>The share that has been read, where the length is known.</summary>
    public double? Done => _length > 0 ? (double)_raw.Position / _length : null;

    /// <summary>Opens a path, or standard input for <c>-</c>. Messages use <paramref name="shownAs"/>, if it is given.</summary>
    public static InputFile Open(string path, Terminal terminal, Encoding? encoding = null, string? shownAs = null)
    {
        var raw = OpenRaw(path, terminal, out var name);
        return Guard(shownAs ?? name, () => new InputFile(shownAs ?? name, raw, encoding));
    }

    public static Stream OpenRaw(string path, Terminal terminal, out string name) =>
        Guard(name = path == "-" ? "standard input" : path, () => path == "-" ? terminal.Input : new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, 0));

    /// <summary>Turns a failure to read into a message that names the file.</summary>
    public static T Guard<T>(string name, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or InvalidDataException or ArgumentException)
        {
            throw Unreadable(name, error);
        }
    }

    public static CommandException Unreadable(string name, Exception error) => new($"can't read {name}: " + error switch
    {
        FileNotFoundException or DirectoryNotFoundException or ArgumentException => "there is no such file",
        UnauthorizedAccessException => Directory.Exists(name) ? "it is a folder" : "permission denied",
        InvalidDataException => "its gzip data is damaged or cut short",
        _ => error.Message,
    });

    /// <summary>The whole text as UTF-8.</summary>
    public byte[] ReadAll() => Guard(Name, () =>
    {
        using var bytes = new MemoryStream();
        Text.CopyTo(bytes);
        return TextEncodings.ToUtf8(bytes.GetBuffer().AsSpan(0, (int)bytes.Length)).ToArray();
    });

    public string CodePageNote => $"{Name} is not UTF-8, so it is read as Windows-1252; --encoding names another code page";

    public void Dispose() => Text.Dispose();
}
