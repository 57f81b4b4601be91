using System.Collections.Immutable;
using System.Text.Json;

namespace Spillover.Learning;

/// <summary>A fitted model, and how it was chosen. Immutable.</summary>
public sealed record FitResult
{
    internal FitResult(ModelFile model, Candidate chosen)
    {
        Model = model;
        Chosen = chosen;
    }

    /// <summary>The chosen model, fitted again on the whole log.</summary>
    public ModelFile Model { get; }

    /// <summary>The one of <see cref="Candidates"/> that was chosen.</summary>
    public Candidate Chosen { get; }

    /// <summary>Each type and window that was tried, at its best shrinkage, with position first.</summary>
    public ImmutableArray<Candidate> Candidates { get; internal init; }

    /// <summary>The pages on which they were compared.</summary>
    public int HeldOutPages { get; internal init; }

    /// <summary>Whether any candidate beats position by more than chance would explain.</summary>
    public bool ExternalitiesHelp { get; internal init; }

    /// <summary>What the log can't show, in sentences for a person.</summary>
    public ImmutableArray<string> Warnings { get; internal init; }

    /// <summary>Whether externalities help and which model was chosen, in sentences for a person.</summary>
    public string Verdict
    {
        get
        {
            var finding = ExternalitiesHelp
                ? "Externalities help to predict this log."
                : "Externalities don't help on this log: no model tried beats position by more than chance would.";
            if (HeldOutPages == 0 || Candidates.Length == 1)
                finding = "No models were compared.";
            var window = Chosen.Window is null ? "whole page" : $"{Chosen.Window}";
            return $"{finding} The model is "
                + $"{Chosen.Type.Name()}{(Chosen.Type == ClickModelType.Position ? "" : $", window: {window}")}.";
        }
    }

    /// <summary>
    /// Writes the report that <c>spillover fit</c> prints as JSON. The model itself is not part of it.
    /// </summary>
    public void Write(Utf8JsonWriter json)
    {
        ArgumentNullException.ThrowIfNull(json);
        json.WriteStartObject();
        json.WritePropertyName("chosen");
        WriteCandidate(json, Chosen);
        json.WriteBoolean("externalitiesHelp", ExternalitiesHelp);
        json.WriteString("verdict", Verdict);
        json.WriteNumber("heldOutPages", HeldOutPages);
        json.WriteList("candidates", Candidates, WriteCandidate);
        json.WriteList("warnings", Warnings, static (json, warning) => json.WriteStringValue(warning));
        json.WriteEndObject();
    }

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

/// <summary>One way to model the log, scored on pages that it was not fitted to.</summary>
public sealed record Candidate
{
    internal Candidate() { }

    /// <summary>The click model.</summary>
    public ClickModelType Type { get; internal init; }

    /// <summary>Its window; null for the whole page.</summary>
    public int? Window { get; internal init; }

    /// <summary>
    /// What an empty slot does. Where the log has none it blocks, so that no slate relies on an effect that was never
    /// seen.
    /// </summary>
    public EmptySlot EmptySlot { get; internal init; }

    /// <summary>
    /// How firmly an ad's quality is held to its group's: 1 over the prior variance of the difference in log-odds.
    /// </summary>
    public double QualityShrinkage { get; internal init; } = 2;

    /// <summary>The same for links.</summary>
    public double LinkShrinkage { get; internal init; } = 2;

    /// <summary>
    /// As <see cref="ClickLog.Perplexity(IReadOnlyList{double})"/> defines it; NaN if no page was held out.
    /// </summary>
    public double Perplexity { get; internal init; } = double.NaN;

    /// <summary>The mean log-likelihood of a held-out page, less that under position, in nats.</summary>
    public double Gain { get; internal init; }

    /// <summary>The standard error of <see cref="Gain"/>, from the differences page by page.</summary>
    public double GainError { get; internal init; }
}
