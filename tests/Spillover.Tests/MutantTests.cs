namespace Spillover.Tests;

/// <summary>It is in no namespace that the planted changes are tried on, or it would seem to catch them all.</summary>
public class MutantTests
{
    /// <summary>The changes take too long to plant in every run, so this keeps their list from going stale.</summary>
    [Fact]
    public void Each_change_to_plant_names_a_text_that_is_there() =>
        Assert.All(File.ReadLines(Path.Combine(Root, "tests", "mutants", "mutants.tsv")), line =>
        {
            var cells = line.Split('\t');
            var package = Path.GetDirectoryName(cells[0]);
            var folder = Path.Combine(Root, "src", package == "" ? "Spillover" : $"Spillover.{package}");
            var files = Directory.GetFiles(folder, Path.GetFileName(cells[0]), SearchOption.AllDirectories);
            Assert.Contains(cells[1], File.ReadAllText(Assert.Single(files)));
        });
}
