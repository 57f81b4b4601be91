namespace Spillover.Tables.Files;

/// <summary>Copies of streams that can't be read twice or backwards. They vanish however the process ends.</summary>
internal sealed class TemporaryFiles : IDisposable
{
    private readonly List<FileStream> _copies = [];

    public FileStream Copy(Stream stream)
    {
        // Windows deletes such a file even when its process is killed. Elsewhere, an open file needs no name.
        var path = Path.GetTempFileName();
        var flags = OperatingSystem.IsWindows() ? FileOptions.DeleteOnClose : FileOptions.None;
        var copy = new FileStream(path, FileMode.Open, FileAccess.ReadWrite, FileShare.Delete, 0, flags);
        _copies.Add(copy);
        if (!OperatingSystem.IsWindows())
            File.Delete(path);
        stream.CopyTo(copy);
        copy.Position = 0;
        return copy;
    }

    public void Dispose() => _copies.ForEach(copy => copy.Dispose());
}
