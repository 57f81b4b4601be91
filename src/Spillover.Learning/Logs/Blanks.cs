namespace Spillover.Learning.Logs;

/// <summary>What a blank click or quality means among the ads of a log, or among its organic results.</summary>
internal sealed class Blanks
{
    public Blanks(RawLog raw, bool ofResults)
    {
        var clicks = new HashSet<sbyte>();
        var clickLacksQuality = false;
        for (var number = 0; number < raw.Rows.Length; number++)
        {
            var row = raw.Rows[number];
            if (row.Item == RawLog.Bad || raw.IsResult[raw.Items[row.Item].Ad] != ofResults)
                continue;
            clicks.Add(row.Click);
            var hasQuality = raw.Qualities is { } qualities && !float.IsNaN(qualities[number]);
            AnyQuality |= hasQuality;
            clickLacksQuality |= !hasQuality && row.Click != RawLog.BlankClick;
        }

        IsNoClick = clicks.SetEquals([RawLog.BlankClick, 1]);

        // An ad without a quality is a bad row. Results often have none, so theirs count only if they are whole.
        IsPredicted = AnyQuality && !(ofResults && clickLacksQuality);
    }

    /// <summary>Whether a blank stands for no click. If not, it is a fault on an ad, and unknown on a result.</summary>
    public bool IsNoClick { get; }

    public bool AnyQuality { get; }

    /// <summary>Whether the rows' own qualities are used.</summary>
    public bool IsPredicted { get; }
}
