using System.Text.RegularExpressions;
using Spillover.Allocation.Exact;

namespace Spillover.Tests.Exact;

public class LayerTests
{
    private static readonly string Solver = Path.Combine(Root, "src", "Spillover", "Allocation", "Exact");

    // From the lowest. The folders of one layer don't use each other.
    private static readonly string[][] Layers =
    [
        ["Vectors"],
        ["Model"],
        ["Penalties"],
        ["Solving"],
        ["Relaxations"],
        ["Heuristics"],
        ["Sets", "Flows"],
        ["Slots"],
    ];

    [Fact]
    public void Every_file_but_the_plan_is_in_a_layer()
    {
        var entries = Directory.GetFileSystemEntries(Solver).Select(Path.GetFileName).Order();
        Assert.Equal(Layers.SelectMany(layer => layer).Append("Plan.cs").Order(), entries);
    }

    [Fact]
    public void A_folder_uses_only_those_below_it()
    {
        var uses =
            from layer in Layers.Index()
            from folder in layer.Item
            from file in Directory.GetFiles(Path.Combine(Solver, folder), "*.cs", SearchOption.AllDirectories)
            from other in Layers[layer.Index..].SelectMany(folders => folders).Where(other => other != folder)
            let use = Regex.Match(File.ReadAllText(file), WaysToUse(other))
            where use.Success
            select $"{Path.GetFileName(file)}: {use.Value}";

        Assert.Empty(uses);
    }

    /// <summary>By its namespace, or by its name before one of its types. The plan is above all.</summary>
    private static string WaysToUse(string folder)
    {
        var types = typeof(Plan).Assembly.GetTypes().Where(type => $"{type.Namespace}.".Contains($".Exact.{folder}."));
        var names = string.Join('|', types.Where(type => !type.IsNested).Select(type => Regex.Escape(type.Name)));
        return $@"Exact\.{folder}\b|(?<![\w.]){folder}\.(\w+\.)?({names})\b|\bPlan[.(]|\bMethod\.";
    }
}
