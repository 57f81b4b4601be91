using Spectre.Console.Rendering;

namespace Spillover.Cli.Output;

internal static class OutcomeTable
{
    public const string TimedOut =
        "The time limit struck: this is the best found so far. --time-limit-ms gives it longer.";

    public static IEnumerable<IRenderable> Render(Outcome outcome)
    {
        yield return Screen.Heading(Title(outcome));
        yield return Screen.Table([">Slot", "Ad", ">Click rate", ">Price a click"], outcome.Slots.Select(Row));
        var score = outcome.HasScore ? $", score {Screen.Number(outcome.Score)}" : "";
        var lost = outcome.OrganicValueLost is { } value ? $", organic value lost {Screen.Number(value)}" : "";
        var revenue = outcome.PricesPending ? "" : $", revenue {Screen.Number(outcome.Revenue)}";
        yield return Screen.Line($"Welfare {Screen.Number(outcome.Welfare)}{revenue}{score}{lost}. {Proved(outcome)}");
        if (outcome.Explored)
            yield return Screen.Warning("Explored: the ads were shuffled and thinned, and each keeps its price.");
        if (outcome.TimedOut)
            yield return Screen.Warning(TimedOut);
        foreach (var warning in outcome.Warnings)
            yield return Screen.Warning($"Warning: {warning}");
    }

    public static string Title(Outcome outcome) =>
        $"{outcome.Id ?? "auction"}: {outcome.Allocator} with {outcome.Pricing.Name()}";

    /// <summary>What the slate maximises.</summary>
    public static string Aim(Outcome outcome) => outcome.HasScore ? "score" : "welfare";

    private static string[] Row(Placement slot) =>
        slot switch
        {
            { Ad: { } ad, PricePending: true } => [$"{slot.Slot}", ad, Screen.Percent(slot.ClickRate), "pending"],
            { Ad: { } ad } => [$"{slot.Slot}", ad, Screen.Percent(slot.ClickRate), Screen.Money(slot.Price)],
            { Organic: { } result } => [$"{slot.Slot}", $"(organic) {result}", Screen.Percent(slot.ClickRate), ""],
            _ => [$"{slot.Slot}", "(empty)", "", ""],
        };

    private static string Proved(Outcome outcome) =>
        (
            outcome.Optimal
                ? outcome.Allocator == Allocator.Listed
                    ? "The best of the list"
                    : "Proved optimal"
                : $"Not proved optimal: the best {Aim(outcome)} is at most {Screen.Number(outcome.UpperBound)}"
        )
        + (outcome.Guarantee is { } share and < 1 ? $"; guaranteed {Screen.Percent(share)} of the best" : "")
        + (
            outcome.Confidence is { } chance
                ? $"; its colourings succeed with a chance of at least {Screen.Percent(chance)}"
                : ""
        )
        + (
            outcome.PricesPending ? "; prices are pending."
            : outcome.Truthful ? "; prices are truthful."
            : "; prices are not truthful."
        );
}
