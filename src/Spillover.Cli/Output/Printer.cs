using System.Text.Json;
using Spectre.Console.Rendering;

namespace Spillover.Cli.Output;

/// <summary>Turns results and refusals into the bytes of one format.</summary>
internal sealed record Printer<T>(Func<T, ReadOnlyMemory<byte>> Result, Func<Refusal, ReadOnlyMemory<byte>> Refusal);

internal static class Printer
{
    public static Printer<T> Json<T>(Action<Utf8JsonWriter, T> write) =>
        new(result => JsonWriting.Line(result, write), refusal => JsonWriting.Line(refusal, AuctionJson.Write));

    public static Printer<T> Tables<T>(Terminal terminal, Func<T, IEnumerable<IRenderable>> render) =>
        new(result => Screen.Render(terminal, render(result)), refusal => Screen.Render(terminal, Describe(refusal)));

    /// <summary>The place of a refused auction, for a person.</summary>
    public static string Place(Refusal refusal) => Place(refusal.Cause.AuctionId, refusal.File, refusal.Line);

    public static string Place(string? id, string? file, long line) =>
        $"{id ?? "auction"} ({(file is null ? "" : $"{file}, ")}line {line})";

    /// <summary>For output that has no place for a refusal.</summary>
    public static void Say(Terminal terminal, Refusal refusal)
    {
        foreach (var error in refusal.Cause.Errors)
            terminal.Say($"{Place(refusal)}: {error}");
    }

    private static IEnumerable<IRenderable> Describe(Refusal refusal) =>
        [
            Screen.Warning($"{Place(refusal)} was refused:"),
            .. refusal.Cause.Errors.Select(error => Screen.Line($"  {error}")),
        ];
}
