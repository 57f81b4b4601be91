using System.Text.RegularExpressions;

namespace Spillover.Tables.Files;

/// <summary>Finds the parts of a table in a folder, as Spark, Hive, Arrow and DuckDB write them.</summary>
internal static partial class Folders
{
    private const string NullPartition = "__HIVE_DEFAULT_PARTITION__";
    private const int MostLevels = 16;

    public static Source[] Parts(string folder, Reading reading)
    {
        var isVersioned =
            Directory.Exists(Path.Combine(folder, "_delta_log"))
            || Directory.Exists(Path.Combine(folder, ".hoodie"))
            || (Directory.Exists(Path.Combine(folder, "metadata")) && Directory.Exists(Path.Combine(folder, "data")));
        if (isVersioned)
            throw new UnreadableException(
                folder,
                "it is a Delta, Hudi or Iceberg table, whose files include deleted rows; export it"
            );

        var files = VisibleFiles(folder, MostLevels).OrderBy(InCountingOrder, StringComparer.Ordinal).ToList();
        var parts = files.FindAll(file => Path.GetFileName(file).StartsWith("part", StringComparison.Ordinal));
        var leftOut = files.FindAll(file => parts.Count > 0 && KindOf(file) != KindOf(parts[0])).Except(parts).ToList();
        files = [.. files.Except(leftOut)];
        if (files.Count == 0)
            throw new UnreadableException(folder, "it is a folder without files");
        if (files.Find(file => KindOf(file) != KindOf(files[0])) is { } other)
        {
            var both = Wording.QuoteSome([Path.GetFileName(files[0]), Path.GetFileName(other)]);
            throw new UnreadableException(
                folder,
                $"it is a folder with files of several kinds, such as {both}; name those to read"
            );
        }

        if (leftOut.Count > 0)
            reading.Note(folder, $"leaving out {Wording.QuoteSome(leftOut.Select(file => Path.GetFileName(file)))}");
        if (files.Count > 1)
            reading.Note(folder, $"reading its {Wording.Count(files.Count, "file")} together");
        return [.. files.Select(file => new Source(file, reading.Options) { Partition = PartitionOf(file, folder) })];
    }

    /// <summary>Names that start with a dot or an underscore are checksums, markers and unfinished work.</summary>
    private static IEnumerable<string> VisibleFiles(string folder, int levels)
    {
        if (levels == 0)
            throw new IOException($"its folders are nested more than {MostLevels} deep");
        return Directory
            .EnumerateFileSystemEntries(folder)
            .Where(path => Path.GetFileName(path) is not ['.' or '_' or '~', ..])
            .SelectMany(path => Directory.Exists(path) ? VisibleFiles(path, levels - 1) : [path]);
    }

    private static string KindOf(string file)
    {
        var kind = InputFile.Extension(file);
        return kind.Any(char.IsDigit) ? "" : kind;
    }

    /// <summary>So that part-2 comes before part-10.</summary>
    private static string InCountingOrder(string path) =>
        Digits().Replace(path, number => number.Value.PadLeft(20, '0'));

    private static (string, string)[] PartitionOf(string file, string root) =>
        [
            .. Path.GetRelativePath(root, file)
                .Split(Path.DirectorySeparatorChar)[..^1]
                .Select(folder => folder.Split('=', 2))
                .Where(sides => sides.Length == 2)
                .Select(sides =>
                    (
                        Uri.UnescapeDataString(sides[0]),
                        sides[1] == NullPartition ? "" : Uri.UnescapeDataString(sides[1])
                    )
                ),
        ];

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Digits();
}
