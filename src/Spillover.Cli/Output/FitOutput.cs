using System.Text.Json;
using Spectre.Console.Rendering;
using Spillover.Input;
using Spillover.Json;
using Spillover.Learning;

namespace Spillover.Cli.Output;

internal static class FitOutput
{
    public static IEnumerable<IRenderable> Render(FitResult result)
    {
        if (result.HeldOutPages > 0)
        {
            yield return Screen.Heading($"On {result.HeldOutPages:N0} held-out pages");
            yield return Screen.Table(["Model", "Window", ">Shrinkage", ">Perplexity", ">Gain over position, 95%"], result.Candidates.Select(string[] (candidate) =>
                candidate.Type == ClickModelType.Position
                    ? [Mark(candidate), "", $"{candidate.QualityShrinkage}", $"{candidate.Perplexity:F5}", ""]
                    : [Mark(candidate), Window(candidate), $"{candidate.QualityShrinkage}, {candidate.LinkShrinkage}", $"{candidate.Perplexity:F5}", $"{candidate.Gain:+0.0000;-0.0000;0.0000} ± {1.96 * candidate.GainError:F4}"]));
            yield return Screen.Line("Gain is in log-likelihood for each page. Shrinkage is that of qualities, then of links.");
        }

        yield return Screen.Line(Verdict(result));

        string Mark(Candidate candidate) => candidate.Type.Name() + (candidate == result.Chosen ? " (chosen)" : "");
    }

    public static void Write(Utf8JsonWriter json, FitResult result)
    {
        json.WriteStartObject();
        json.WritePropertyName("chosen");
        WriteCandidate(json, result.Chosen);
        json.WriteBoolean("externalitiesHelp", result.ExternalitiesHelp);
        json.WriteString("verdict", Verdict(result));
        json.WriteNumber("heldOutPages", result.HeldOutPages);
        json.WriteList("candidates", result.Candidates, WriteCandidate);
        json.WriteList("warnings", result.Warnings, static (json, warning) => json.WriteStringValue(warning));
        json.WriteEndObject();
    }

    private static string Window(Candidate candidate) => candidate.Window is { } window ? $"{window}" : "whole page";

    private static string Verdict(FitResult result) =>
        (result.HeldOutPages == 0 || result.Candidates.Length == 1 ? "No models were compared."
            : result.ExternalitiesHelp ? "Externalities help to predict this log."
            : "Externalities don't help on this log: no model tried beats position by more than chance would.")
        + $" The model is {result.Chosen.Type.Name()}{(result.Chosen.Type == ClickModelType.Position ? "" : $", window: {Window(result.Chosen)}")}.";

    private static void WriteCandidate(Utf8JsonWriter json, Candidate candidate)
    {
        json.WriteStartObject();
        json.WriteString("type", candidate.Type.Name());
        json.WriteRounded("window", candidate.Window);
        json.WriteNumber("qualityShrinkage", candidate.QualityShrinkage);
        json.WriteRounded("linkShrinkage", candidate.Type == ClickModelType.Position ? null : candidate.LinkShrinkage);
        json.WriteRounded("perplexity", candidate.Perplexity);
        json.WriteRounded("gain", candidate.Gain);
        json.WriteRounded("gainError", candidate.GainError);
        json.WriteEndObject();
    }
}
