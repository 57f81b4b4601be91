using System.Collections.Immutable;
using Spillover.Learning;
using Spillover.Tables.Files;
using Spillover.Tables.Logs;

namespace Spillover.Tables;

/// <summary>Reads click logs from files, exactly as the command does.</summary>
public static class LogFiles
{
    /// <summary>Reads some files as one log.</summary>
    /// <param name="paths">
    /// CSV, Parquet, JSON Lines or workbooks, compressed or not, or folders of such parts. <c>-</c> is standard input.
    /// </param>
    /// <param name="options">How to read them.</param>
    /// <exception cref="InvalidLogException">A column is missing, or there are bad rows.</exception>
    /// <exception cref="IOException">A file can't be read.</exception>
    /// <exception cref="InvalidColumnsException">
    /// <see cref="TableOptions.Columns"/> has a name that is no column of logs.
    /// </exception>
    public static ClickLog Read(IEnumerable<string> paths, TableOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(paths);
        var reader = new LogReader(options ?? new TableOptions(), needsClicks: true, readsQuality: true);
        return reader.Read(reader.SourcesOf(paths));
    }

    /// <summary>
    /// Reads a log, which needs no clicks, and hands its rows back with the click rates that a model gives them.
    /// </summary>
    /// <param name="paths">As for <see cref="Read"/>.</param>
    /// <param name="model">The click model.</param>
    /// <param name="onHeader">Gets the names of all the files' columns, once the whole log has proved sound.</param>
    /// <param name="onRow">
    /// Gets each row's cells, in an array that is used again, and its click rate or NaN if it was skipped.
    /// </param>
    /// <param name="options">How to read the files.</param>
    /// <exception cref="InvalidLogException">As for <see cref="Read"/>, or the model doesn't cover the log.</exception>
    /// <exception cref="IOException">A file can't be read, or changes meanwhile.</exception>
    public static LogPrediction Predict(
        IEnumerable<string> paths,
        ModelFile model,
        Action<string[]> onHeader,
        Action<string[], double> onRow,
        TableOptions? options = null
    )
    {
        ArgumentNullException.ThrowIfNull(paths);
        ArgumentNullException.ThrowIfNull(onHeader);
        ArgumentNullException.ThrowIfNull(onRow);
        ArgumentNullException.ThrowIfNull(model);
        options ??= new TableOptions();
        options = options with { GridColumns = options.GridColumns ?? model.Model?.Columns };
        var reader = new LogReader(options, needsClicks: false, Predictor.Scales(model));
        using var copies = new TemporaryFiles();
        Source[] sources = [.. reader.SourcesOf(paths).Select(source => source.Repeatable(copies))];
        var log = reader.Read(sources);
        var rates = log.Predict(model);
        if (options.By.Count > 0 && !reader.HasClicks)
            throw new InvalidLogException("the log has no click column, so there are no clicks to count by another");

        List<NamedRows> columns = [.. options.By.Distinct().Select(column => new NamedRows(column, reader.Header))];
        reader.HandBack(sources, rates, onHeader, (cells, rate) =>
        {
            foreach (var column in columns)
                column.Add(cells);
            onRow(cells, rate);
        });

        var prediction = new LogPrediction(log.Pages, Perplexity: null, log.Mismatches(model));
        return !reader.HasClicks
            ? prediction
            : prediction with
            {
                Perplexity = log.Perplexity(rates),
                LogLoss = log.LogLoss(rates),
                Ratios =
                [
                    new ColumnRatios("slot", log.RatiosBySlot(rates)),
                    .. columns.Select(column => new ColumnRatios(column.Column, log.RatiosBy(rates, column.Names))),
                ],
            };
    }
}

/// <summary>Predicted over observed clicks for each value of a column.</summary>
/// <param name="Column">Its name.</param>
/// <param name="Values">Slots from the top, and other values from the most seen.</param>
public sealed record ColumnRatios(string Column, ImmutableArray<ClickRatio> Values);

/// <summary>What <see cref="LogFiles.Predict"/> found, beside the click rates.</summary>
/// <param name="Pages">The pages of the log.</param>
/// <param name="Perplexity">The model's on the log's clicks, if it has any column of them.</param>
/// <param name="Warnings">Of ads that the model doesn't know, and names that only look like its.</param>
public sealed record LogPrediction(int Pages, double? Perplexity, ImmutableArray<AuctionWarning> Warnings)
{
    /// <summary>The model's on the log's clicks, if it has any column of them.</summary>
    public double? LogLoss { get; init; }

    /// <summary>If the log has clicks: by slot, and then by each of <see cref="TableOptions.By"/>.</summary>
    public ImmutableArray<ColumnRatios> Ratios { get; init; } = [];
}
