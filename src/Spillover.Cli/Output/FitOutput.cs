using System.Globalization;
using Spectre.Console.Rendering;
using Spillover.Learning;

namespace Spillover.Cli.Output;

internal static class FitOutput
{
    private const int FactorsShown = 10;

    public static string[] CandidateHeaders =>
        ["Model", "Window", ">Log-loss", ">Perplexity", ">Gain over position, 95%"];

    public static bool AreOfNeighbours(IEnumerable<Factor> factors) =>
        factors.Any(factor => factor.Model == ClickModelType.Neighbours);

    public static string[] FactorHeaders(FitResult result) =>
        [
            .. AreOfNeighbours(result.Factors) ? ["From", "To"] : (string[])["Above", "Below"],
            ">Factor",
            ">95% interval",
            ">Views",
        ];

    public static string OfFactors(FitResult result) =>
        AreOfNeighbours(result.Factors)
            ? "At a factor of 0.8, a neighbour on the strongest side takes 20% of the other's clicks."
            : "At a factor of 0.8, what stands below gets 20% fewer clicks than it usually does.";

    public static IEnumerable<IRenderable> Render(FitResult result)
    {
        if (result.HeldOutPages > 0)
        {
            yield return Screen.Heading(CandidatesTitle(result));
            yield return Screen.Table(CandidateHeaders, Candidates(result));
            foreach (var note in CandidateNotes(result))
                yield return Screen.Line(note);
        }

        if (!result.Factors.IsEmpty)
        {
            yield return Screen.Heading(FactorsTitle(result));
            yield return Screen.Table(FactorHeaders(result), Factors(result));
            yield return Screen.Line(OfFactors(result));
        }

        yield return Screen.Line(result.Verdict);
    }

    public static string CandidatesTitle(FitResult result) => $"On {result.HeldOutPages:N0} pages, each held out once";

    public static IEnumerable<string> CandidateNotes(FitResult result)
    {
        yield return "The least log-loss is best. Gain is in log-likelihood for each page.";
        if (result.GainOfPresence is { Mean: > 0 } presence)
            yield return $"Position has already gained {Text(presence)} by knowing who else is on the page.";
        if (result.GainOverPlacebo is { } placebo)
            yield return $"The best model with links gains {Text(placebo)} over its placebo, which takes each "
                + "ad's neighbours from its page in a random order.";
    }

    public static string FactorsTitle(FitResult result) =>
        result.ExternalitiesHelp ? "The strongest factors" : "The strongest factors, which may all be chance";

    public static IEnumerable<string[]> Candidates(FitResult result) =>
        result.Candidates.Select(string[] (candidate) =>
        {
            var hasLinks = candidate.Type != ClickModelType.Position;
            var hasWindow = hasLinks && candidate.Columns is null;
            return
            [
                candidate.Type.Name() + (candidate == result.Chosen ? " (chosen)" : ""),
                hasWindow ? candidate.Window?.ToString(CultureInfo.InvariantCulture) ?? "full" : "",
                $"{candidate.LogLoss:F6}",
                $"{candidate.Perplexity:F5}",
                hasLinks ? Text(new Gain(candidate.Gain, candidate.GainError)) : "",
            ];
        });

    public static IEnumerable<string[]> Factors(FitResult result) =>
        result
            .Factors.Take(FactorsShown)
            .Select(
                string[] (factor) =>
                    [factor.Above, factor.Below, $"{factor.Value:F2}", Interval(factor), $"{factor.Views:N0}"]
            );

    public static string Interval(Factor factor) => $"{factor.Low:F2} to {factor.High:F2}";

    private static string Text(Gain gain) => $"{gain.Mean:+0.0000;-0.0000;0.0000} ± {1.96 * gain.Error:F4}";
}
