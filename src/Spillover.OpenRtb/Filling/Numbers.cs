using System.Globalization;

namespace Spillover.OpenRtb.Filling;

/// <summary>
/// The engine knows ads, owners and tags by number, so that no bidder's text can be taken for another's.
/// </summary>
internal static class Numbers
{
    private static readonly string[] Small = [.. Enumerable.Range(0, 1024).Select(Write)];

    public static string Name(int number) => number < Small.Length ? Small[number] : Write(number);

    public static int Parse(string name) => int.Parse(name, CultureInfo.InvariantCulture);

    private static string Write(int number) => number.ToString(CultureInfo.InvariantCulture);
}
