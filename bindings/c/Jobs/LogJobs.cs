using System.Text.Json;
using Spillover.Learning;
using Spillover.Tables;

namespace Spillover.Native.Jobs;

/// <summary>The jobs that read a click log.</summary>
internal static class LogJobs
{
    public static void Fit(Utf8JsonWriter reply, Call call)
    {
        var log = LogFiles.Read(call.Paths, call.Tables);
        var fit = Fitter.Fit(log, call.Settings.Fit, progress: null, call.Cancellation);
        foreach (var warning in fit.Warnings)
            call.Report.Note(warning);
        reply.WritePropertyName("result");
        fit.Write(reply);
        reply.WritePropertyName("model");
        reply.WriteRawValue(fit.Model.Serialize());
    }

    /// <summary>
    /// Gives the header, and each row's cells with its click rate after them. Python has a frame's cells already, so of
    /// those only the last comes back, in which it numbers the rows.
    /// </summary>
    public static void Predict(Utf8JsonWriter reply, Call call)
    {
        var model = call.Model ?? throw new WrongCallException("model", "is required");
        var kept = call.IsFrame ? ^1.. : ..;
        var prediction = LogFiles.Predict(call.Paths, model, WriteHeader, WriteRow, call.Tables);
        reply.WriteEndArray();
        reply.WriteNumber("pages", prediction.Pages);
        reply.WriteRounded("logLoss", prediction.LogLoss);
        reply.WriteRounded("perplexity", prediction.Perplexity);
        var ratios = prediction.Ratios.SelectMany(by => by.Values.Select(value => (by.Column, value)));
        reply.WriteList("ratios", ratios, WriteRatio);
        call.Report.Warn(prediction.Warnings);

        void WriteHeader(string[] header)
        {
            reply.WriteList("header", header, static (json, name) => json.WriteStringValue(name));
            reply.WriteStartArray("rows");
        }

        void WriteRow(string[] cells, double rate)
        {
            reply.WriteStartArray();
            foreach (var cell in cells.AsSpan(kept))
                reply.WriteStringValue(cell);
            if (double.IsNaN(rate))
                reply.WriteNullValue();
            else
                reply.WriteNumberValue(rate);
            reply.WriteEndArray();
        }
    }

    private static void WriteRatio(Utf8JsonWriter json, (string Column, ClickRatio Clicks) ratio)
    {
        json.WriteStartObject();
        json.WriteString("column", ratio.Column);
        json.WriteString("value", ratio.Clicks.Name);
        json.WriteNumber("views", ratio.Clicks.Views);
        json.WriteRounded("predicted", ratio.Clicks.Predicted);
        json.WriteNumber("observed", ratio.Clicks.Observed);
        json.WriteRounded("ratio", ratio.Clicks.Ratio);
        json.WriteRounded("low", ratio.Clicks.Low);
        json.WriteRounded("high", ratio.Clicks.High);
        json.WriteEndObject();
    }
}
