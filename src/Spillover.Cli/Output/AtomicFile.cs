using System.Runtime.InteropServices;
using System.Text;
using System.Text.RegularExpressions;

namespace Spillover.Cli.Output;

/// <summary>
/// A file that is either written whole or left as it was, and keeps its permissions. Making one finds out early whether
/// the place can be written. A device or a pipe is written to, and not replaced.
/// </summary>
internal sealed partial class AtomicFile : IDisposable
{
    private const int MostLinks = 40;

    private readonly string _name;
    private readonly string _path;
    private readonly FileStream? _device;

    /// <param name="path">The file to write.</param>
    /// <param name="inputs">The files and folders that the command reads, which it must not replace.</param>
    public AtomicFile(string path, params IEnumerable<string?> inputs)
    {
        _name = path;
        if (path.Length == 0 || Directory.Exists(path))
            throw new CommandException($"can't write {path}: it is a folder");
        _path = RealPath(path);
        if (File.Exists(_path) && Path.GetDirectoryName(_path) != "/dev" && inputs.Any(Holds))
            throw new CommandException($"won't write {path}: it is an input of this command");
        try
        {
            _device = OpenIfDevice();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw Unwritable(error);
        }

        if (_device is null)
            WriteDraft(null);
    }

    public void Write(string text)
    {
        if (_device is null)
        {
            WriteDraft(text);
            return;
        }

        if (_device.CanSeek)
            _device.Seek(0, SeekOrigin.End);
        _device.Write(Encoding.UTF8.GetBytes(text));
    }

    public void Dispose() => _device?.Dispose();

    /// <summary>The path with every link in it followed, those of folders too.</summary>
    private static string RealPath(string path)
    {
        var linksLeft = MostLinks;
        return Follow(Path.GetFullPath(path));

        string Follow(string full)
        {
            if (Path.GetDirectoryName(full) is not { } parent)
                return full;
            var folder = Follow(parent);
            var place = Path.GetFullPath(Path.Join(folder, Path.GetFileName(full)));
            if (new FileInfo(place).LinkTarget is not { } target || linksLeft == 0)
                return place;
            linksLeft--;
            return Follow(Path.TrimEndingDirectorySeparator(Path.Combine(folder, target)));
        }
    }

    // The names of a file that the process already has open, which stays the same file only if it isn't replaced.
    [GeneratedRegex("^/(?:dev/(?:stdout|stderr|fd/[0-9]+)|proc/[^/]+/fd/[0-9]+)$")]
    private static partial Regex Descriptor();

    /// <summary>Whether an input is this file, or a folder that has it.</summary>
    private bool Holds(string? input)
    {
        if (string.IsNullOrEmpty(input) || (input == "-" && OperatingSystem.IsWindows()))
            return false;
        var real = Path.TrimEndingDirectorySeparator(RealPath(input == "-" ? "/dev/stdin" : input));
        var casing = OperatingSystem.IsLinux() ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase;
        return _path.Equals(real, casing) || _path.StartsWith(real + Path.DirectorySeparatorChar, casing);
    }

    private FileStream? OpenIfDevice()
    {
        if (Descriptor().IsMatch(_name))
            return new FileStream(_name, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, 0);
        if (!File.Exists(_path))
            return null;
        var file = new FileStream(_path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, 0);
        if (!file.CanSeek || Path.GetDirectoryName(_path) == "/dev")
            return file;
        file.Dispose();
        return null;
    }

    /// <summary>
    /// Writes a file beside the real one, and then puts it in that one's place. Without a text, only tries to.
    /// </summary>
    private void WriteDraft(string? text)
    {
        var draft = Path.Join(Path.GetDirectoryName(_path), $".spillover-{Guid.NewGuid():N}.tmp");
        using var onTerminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, _ => File.Delete(draft));
        using var onInterrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, _ => File.Delete(draft));
        try
        {
            using (var stream = CreateLikeOriginal(draft))
            {
                stream.Write(Encoding.UTF8.GetBytes(text ?? ""));
                stream.Flush(flushToDisk: text is not null);
            }

            if (text is not null)
                File.Move(draft, _path, overwrite: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw Unwritable(error);
        }
        finally
        {
            if (File.Exists(draft))
                File.Delete(draft);
        }
    }

    private FileStream CreateLikeOriginal(string draft)
    {
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write };
        if (OperatingSystem.IsWindows() || !File.Exists(_path))
            return new FileStream(draft, options);

        // The first keeps the draft private from its start. The second restores what the process's umask took away.
        options.UnixCreateMode = File.GetUnixFileMode(_path);
        var stream = new FileStream(draft, options);
        File.SetUnixFileMode(stream.SafeFileHandle, options.UnixCreateMode.Value);
        return stream;
    }

    private CommandException Unwritable(Exception error) =>
        new(
            $"can't write {_name}: "
                + error switch
                {
                    DirectoryNotFoundException => "there is no such folder",
                    IOException => error.Message,
                    _ => "permission denied",
                }
        );
}
