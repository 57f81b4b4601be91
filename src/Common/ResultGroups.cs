namespace Spillover;

/// <summary>
/// In a model file, the groups of organic results have a prefix. A shoe's ad above a shoe's result can then have
/// another link than two such ads.
/// </summary>
internal static class ResultGroups
{
    private const string Prefix = "organic:";

    public static string? NameOf(string? group) =>
        group is null || group.StartsWith(Prefix, StringComparison.Ordinal) ? group : Prefix + group;

    public static string? Plain(string? name) => NameOf(name)?[Prefix.Length..];
}
