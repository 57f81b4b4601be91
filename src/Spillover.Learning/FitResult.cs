using System.Collections.Immutable;
using System.Text.Json;
using Spillover.Learning.Choosing;

namespace Spillover.Learning;

/// <summary>A fitted model, and how it was chosen. Immutable.</summary>
public sealed record FitResult
{
    private const int FactorsInReport = 10;

    private readonly Judgement _judgement;

    internal FitResult(ModelFile model, Candidate chosen, Judgement judgement)
    {
        _judgement = judgement;
        Model = model;
        Chosen = chosen;
    }

    /// <summary>The chosen model, fitted again on the whole log.</summary>
    public ModelFile Model { get; }

    /// <summary>The one of <see cref="Candidates"/> that was chosen.</summary>
    public Candidate Chosen { get; }

    /// <summary>Each type and window that was tried, at its best shrinkage, with position first.</summary>
    public ImmutableArray<Candidate> Candidates { get; internal init; }

    /// <summary>The pages on which they were compared, each held out once.</summary>
    public int HeldOutPages { get; internal init; }

    /// <summary>Whether any candidate beats position by more than chance would explain.</summary>
    public bool ExternalitiesHelp => Conclusion == Conclusion.Help;

    /// <summary>What the log says of externalities.</summary>
    public Conclusion Conclusion => _judgement.Conclusion;

    /// <summary>What the links rest on.</summary>
    public Evidence Evidence { get; internal init; }

    /// <summary>
    /// What position gains by knowing who else is on the page, above or below. Null where no links were tried.
    /// </summary>
    public Gain? GainOfPresence { get; internal init; }

    /// <summary>
    /// What the best model with links gains over its placebo, which takes each row's neighbours from its page in a
    /// random order. Null where no other order would change a link.
    /// </summary>
    public Gain? GainOverPlacebo { get; internal init; }

    /// <summary>Where the log is too short to tell: about how many such pages would show an effect of 10%.</summary>
    public long? PagesNeeded => _judgement.PagesNeeded;

    /// <summary>
    /// The most seen links, with the surest effect first. Where externalities don't help, they are those of the best
    /// model that has any, and show what the log leaves open.
    /// </summary>
    public ImmutableArray<Factor> Factors { get; internal init; }

    /// <summary>The chosen model's rates against the clicks of held-out pages, lowest first.</summary>
    public ImmutableArray<CalibrationBin> Calibration { get; internal init; }

    /// <summary>What the log can't show, in sentences for a person.</summary>
    public ImmutableArray<string> Warnings { get; internal init; }

    /// <summary>Whether externalities help and which model was chosen, in sentences for a person.</summary>
    public string Verdict
    {
        get
        {
            var shape =
                Chosen.Type == ClickModelType.Position ? ""
                : Chosen.Columns is { } columns ? $", in {Wording.Count(columns, "column")}{Strengths}"
                : $", window: {(Chosen.Window is null ? "full" : $"{Chosen.Window}")}";
            var evidence =
                !ExternalitiesHelp ? ""
                : Evidence == Evidence.Experiment ? " The evidence is an experiment."
                : " The evidence is an association, which explored pages would put to the test.";
            return $"{_judgement.Sentence}{evidence} The model is {Chosen.Type.Name()}{shape}.";
        }
    }

    private ImmutableArray<GridStep> Reach => Model.Model is { Reach.IsDefault: false } model ? model.Reach : [];

    private string Strengths =>
        Reach.IsEmpty
            ? ""
            : ". A neighbour's strength is "
                + Wording.List(Reach.Select(step => FormattableString.Invariant($"{step.Strength:F2} {SideOf(step)}")));

    /// <summary>
    /// Writes the report that <c>spillover fit</c> prints as JSON. The model itself is not part of it.
    /// </summary>
    public void Write(Utf8JsonWriter json)
    {
        ArgumentNullException.ThrowIfNull(json);
        json.WriteStartObject();
        json.WritePropertyName("chosen");
        WriteCandidate(json, Chosen);
        if (Chosen.Columns is not null)
        {
            json.WriteStartObject("strengths");
            foreach (var step in Reach)
                json.WriteNumber(SideOf(step), step.Strength);
            json.WriteEndObject();
        }

        json.WriteBoolean("externalitiesHelp", ExternalitiesHelp);
        json.WriteString("conclusion", Conclusion switch
        {
            Conclusion.Help => "help",
            Conclusion.NoEffect => "no-effect",
            _ => "cannot-tell",
        });
        json.WriteString("evidence", JsonWriting.NameOf(Evidence));
        json.WriteIfAny("pagesNeeded", (decimal?)PagesNeeded);
        json.WriteString("verdict", Verdict);
        json.WriteNumber("heldOutPages", HeldOutPages);
        WriteGain(json, "presence", GainOfPresence);
        WriteGain(json, "overPlacebo", GainOverPlacebo);
        json.WriteList("candidates", Candidates, WriteCandidate);
        json.WriteList("factors", Factors.Take(FactorsInReport), WriteFactor);
        json.WriteList("calibration", Calibration, WriteBin);
        json.WriteList("warnings", Warnings, static (json, warning) => json.WriteStringValue(warning));
        json.WriteEndObject();
    }

    private static string SideOf(GridStep step) =>
        step switch
        {
            { Rows: < 0 } => "above",
            { Rows: > 0 } => "below",
            { Columns: < 0 } => "left",
            _ => "right",
        };

    private static void WriteCandidate(Utf8JsonWriter json, Candidate candidate)
    {
        json.WriteStartObject();
        json.WriteString("type", candidate.Type.Name());
        json.WriteRounded("window", candidate.Window);
        json.WriteIfAny("columns", (decimal?)candidate.Columns);
        json.WriteNumber("qualityShrinkage", candidate.QualityShrinkage);
        json.WriteRounded("linkShrinkage", candidate.Type == ClickModelType.Position ? null : candidate.LinkShrinkage);
        json.WriteRounded("logLoss", candidate.LogLoss);
        json.WriteRounded("perplexity", candidate.Perplexity);
        json.WriteRounded("gain", candidate.Gain);
        json.WriteRounded("gainError", candidate.GainError);
        json.WriteEndObject();
    }

    private static void WriteGain(Utf8JsonWriter json, string name, Gain? gain)
    {
        if (gain is null)
            return;

        json.WriteStartObject(name);
        json.WriteRounded("gain", gain.Value.Mean);
        json.WriteRounded("gainError", gain.Value.Error);
        json.WriteEndObject();
    }

    private static void WriteFactor(Utf8JsonWriter json, Factor factor)
    {
        var isAround = factor.Model == ClickModelType.Neighbours;
        json.WriteStartObject();
        json.WriteString("kind", JsonWriting.NameOf(factor.Kind));
        json.WriteString(isAround ? "from" : "above", factor.Above);
        json.WriteString(isAround ? "to" : "below", factor.Below);
        json.WriteRounded("value", factor.Value);
        json.WriteRounded("low", factor.Low);
        json.WriteRounded("high", factor.High);
        json.WriteNumber("views", factor.Views);
        json.WriteEndObject();
    }

    private static void WriteBin(Utf8JsonWriter json, CalibrationBin bin)
    {
        json.WriteStartObject();
        json.WriteRounded("predicted", bin.Predicted);
        json.WriteRounded("observed", bin.Observed);
        json.WriteNumber("views", bin.Views);
        json.WriteEndObject();
    }
}
