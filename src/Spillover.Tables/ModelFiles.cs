using Spillover.Tables.Files;

namespace Spillover.Tables;

/// <summary>Reads model files, exactly as the command does.</summary>
public static class ModelFiles
{
    /// <summary>Reads a model file, which may be compressed.</summary>
    /// <exception cref="IOException">The file can't be read.</exception>
    /// <exception cref="InvalidAuctionException">It is not a valid model file.</exception>
    public static ModelFile Read(string path, TableOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(path);
        var source = Source.OfFile(path, options ?? new TableOptions()).InMemory(out var stored);
        using var file = source.Open();
        return ModelFile.Parse(file.ReadAll().Span, stored.Span);
    }
}
