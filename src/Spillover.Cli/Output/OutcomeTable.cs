using Spectre.Console.Rendering;

namespace Spillover.Cli.Output;

internal static class OutcomeTable
{
    public static IEnumerable<IRenderable> Render(Outcome outcome)
    {
        yield return Screen.Heading(Title(outcome));
        yield return Screen.Table(
            [">Slot", "Ad", ">Click rate", ">Price a click"],
            outcome.Slots.Select(
                string[] (slot) =>
                    slot.Ad is null
                        ? [$"{slot.Slot}", "(empty)", "", ""]
                        : [$"{slot.Slot}", slot.Ad, Screen.Percent(slot.ClickRate), Screen.Money(slot.Price)]
            )
        );
        yield return Screen.Line(
            $"Welfare {Screen.Number(outcome.Welfare)}, revenue {Screen.Number(outcome.Revenue)}. {Proved(outcome)}"
        );
        if (outcome.TimedOut)
            yield return Screen.Warning(
                "The time limit struck: this is the best found so far. --time-limit-ms gives it longer."
            );
        foreach (var warning in outcome.Warnings)
            yield return Screen.Warning($"Warning: {warning}");
    }

    public static string Title(Outcome outcome) =>
        $"{outcome.Id ?? "auction"}: {outcome.Allocator} with {outcome.Pricing.Name()}";

    private static string Proved(Outcome outcome) =>
        (
            outcome.Optimal
                ? "Proved optimal"
                : $"Not proved optimal: the best welfare is at most {Screen.Number(outcome.UpperBound)}"
        )
        + (outcome.Guarantee is { } share and < 1 ? $"; guaranteed {Screen.Percent(share)} of the best" : "")
        + (
            outcome.Confidence is { } chance
                ? $"; its colourings succeed with a chance of at least {Screen.Percent(chance)}"
                : ""
        )
        + (outcome.Truthful ? "; prices are truthful." : "; prices are not truthful.");
}
