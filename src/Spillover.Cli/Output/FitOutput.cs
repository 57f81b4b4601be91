using Spectre.Console.Rendering;
using Spillover.Learning;

namespace Spillover.Cli.Output;

internal static class FitOutput
{
    public static IEnumerable<IRenderable> Render(FitResult result)
    {
        if (result.HeldOutPages > 0)
        {
            yield return Screen.Heading($"On {result.HeldOutPages:N0} held-out pages");
            yield return Screen.Table(
                ["Model", "Window", ">Shrinkage", ">Perplexity", ">Gain over position, 95%"],
                result.Candidates.Select(
                    string[] (candidate) =>
                        candidate.Type == ClickModelType.Position
                            ? [Mark(candidate), "", $"{candidate.QualityShrinkage}", $"{candidate.Perplexity:F5}", ""]
                            :
                            [
                                Mark(candidate),
                                Window(candidate),
                                $"{candidate.QualityShrinkage}, {candidate.LinkShrinkage}",
                                $"{candidate.Perplexity:F5}",
                                $"{candidate.Gain:+0.0000;-0.0000;0.0000} ± {1.96 * candidate.GainError:F4}",
                            ]
                )
            );
            yield return Screen.Line(
                "Gain is in log-likelihood for each page. Shrinkage is that of qualities, then of links."
            );
        }

        yield return Screen.Line(result.Verdict);

        string Mark(Candidate candidate) => candidate.Type.Name() + (candidate == result.Chosen ? " (chosen)" : "");
    }

    private static string Window(Candidate candidate) => candidate.Window is { } window ? $"{window}" : "whole page";
}
