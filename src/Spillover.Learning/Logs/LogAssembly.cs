// Makes a click log of raw rows, page by page: finds the faults that need more than one row to be seen, and joins the
// rows of one slot into one view.
//
// A bad row that is skipped leaves a hole in its page, which the fit would take for an empty slot. A click rate depends
// only on what is above it, so the rows above a hole are kept, and those below it are left out too.

using System.Runtime.InteropServices;

namespace Spillover.Learning.Logs;

internal sealed class LogAssembly
{
    private const int NoHole = int.MaxValue;

    // The top slot is seldom less often filled than the second. A slot 0 that is much rarer stands for "unknown".
    private const double LeastShareOfSlotZero = 0.8;

    private readonly RawLog _raw;
    private readonly RowsByPage _pages;
    private readonly Findings<RowFault> _faults;
    private readonly Findings<RowOddity> _oddities;
    private readonly ClickLogWriter _log;
    private readonly List<int> _good = [];
    private readonly int[] _lastPageOfAd;
    private readonly int _firstSlot;
    private readonly Blanks _ads;
    private readonly Blanks _results;
    private readonly int _rowsWithoutPage;
    private int _rowsBelowHoles;

    public LogAssembly(RawLog raw, int? firstSlot)
    {
        _raw = raw;
        _pages = RowsByPage.Of(raw);
        _faults = raw.Faults.Copy();
        _oddities = raw.Oddities.Copy();
        _log = new ClickLogWriter(raw);
        _lastPageOfAd = [.. raw.Ads.All.Select(_ => -1)];

        var inSlot = new int[Limits.Slots + 1];
        foreach (var row in raw.Rows)
        {
            _rowsWithoutPage += row.Page == Names.None ? 1 : 0;
            if (row.Item != RawLog.Bad)
                inSlot[row.Slot]++;
        }

        _firstSlot = firstSlot ?? (inSlot[0] > 0 && inSlot[0] >= LeastShareOfSlotZero * inSlot[1] ? 0 : 1);
        _ads = new Blanks(raw, ofResults: false);
        _results = new Blanks(raw, ofResults: true);
    }

    public ClickLog Build(bool skipBadRows, Action<string> note)
    {
        // If the bad rows without a page could account for all gaps, any gap may be a hole.
        var pagesWithGaps =
            _rowsWithoutPage == 0 ? 0 : Enumerable.Range(0, _pages.Pages).Count(page => HasGap(_pages[page]));
        var anyGapIsHole = pagesWithGaps > 0 && pagesWithGaps <= _rowsWithoutPage;
        for (var page = 0; page < _pages.Pages; page++)
            AddPage(page, anyGapIsHole ? _firstSlot : NoHole);

        var kinds = FirstOfEachKind(_faults);
        if (kinds.Count > 0 && (!skipBadRows || _log.IsEmpty))
        {
            var errors = _faults
                .Listed.Take(Findings<RowFault>.MostListed)
                .Select(fault => _raw.At(fault.Row, fault.Message));
            throw new InvalidLogException([.. errors], [.. kinds]) { CanSkip = !skipBadRows && !_log.IsEmpty };
        }

        if (_log.IsEmpty)
            throw new InvalidLogException("the log has no rows");
        var log = _log.Finish(_ads.IsPredicted, _results.IsPredicted);
        foreach (var line in Notes(kinds).Concat(NameNotes.Of(log)))
            note(line);
        return log;
    }

    private IEnumerable<string> Notes(List<LogError> skipped)
    {
        if (_pages.IsByFile)
            yield return "the files give one page's name to different pages, so each file's pages are taken as its own";
        if (_firstSlot == 0)
            yield return "the log's slots count from 0, so its slot 0 is the top slot, 1";
        if (_results is { AnyQuality: true, IsPredicted: false })
            yield return "only some organic results have a quality, so theirs are learnt from their clicks";
        if (_ads.IsNoClick || _results.IsNoClick)
            yield return "the log's click is either 1 or blank, so blank is read as no click";
        foreach (var oddity in FirstOfEachKind(_oddities))
            yield return oddity.ToString();
        foreach (var fault in skipped)
            yield return $"skipped {fault}";
        if (skipped.Count == 0)
            yield break;
        var below =
            _rowsBelowHoles == 0 ? "" : $", and {Wording.Count(_rowsBelowHoles, "row")} below them on their pages";
        yield return $"skipped {Wording.Count(_faults.Total, "bad row")}{below}";
    }

    private List<LogError> FirstOfEachKind<TKind>(Findings<TKind> findings)
        where TKind : struct, Enum =>
        [
            .. findings
                .Listed.DistinctBy(finding => finding.Kind)
                .Select(first => _raw.At(first.Row, first.Message) with { Rows = findings.CountOf(first.Kind) }),
        ];

    private bool HasGap(ReadOnlySpan<int> rows) =>
        rows.Length > 0 && _raw.Rows[rows[^1]].Slot - _firstSlot >= rows.Length;

    /// <summary>
    /// A missing slot is a hole from <paramref name="holesFrom"/> down, and from any bad row's slot down.
    /// </summary>
    private void AddPage(int page, int holesFrom)
    {
        var query = Names.None;
        _good.Clear();
        foreach (var row in _pages[page])
        {
            if (IsGood(row, ref query))
                _good.Add(row);
            else
                holesFrom = Math.Min(holesFrom, _raw.Rows[row].Slot);
        }

        var nextSlot = _firstSlot;
        var belowHole = false;
        var rest = CollectionsMarshal.AsSpan(_good);
        while (!rest.IsEmpty)
        {
            var slot = _raw.Rows[rest[0]].Slot;
            var length = 1;
            while (length < rest.Length && _raw.Rows[rest[length]].Slot == slot)
                length++;
            var rows = rest[..length];
            rest = rest[length..];

            belowHole |= slot > nextSlot && slot > holesFrom;
            nextSlot = slot + 1;
            if (View(page, rows) is not { } view)
                belowHole = true;
            else if (belowHole)
                _rowsBelowHoles += rows.Length;
            else
                _log.Add(slot - _firstSlot, query, AdOf(rows[0]), view, rows);
        }

        _log.EndPage(_pages.Hashes[page]);
    }

    /// <summary>A row without a query takes its page's, which is the first that the page has.</summary>
    private bool IsGood(int number, ref int pageQuery)
    {
        var row = _raw.Rows[number];
        if (row.Item == RawLog.Bad)
            return false;
        if (row.Slot < _firstSlot || row.Slot - _firstSlot >= Limits.Slots)
        {
            var advice = row.Slot == 0 ? "; if the top slot is 0, give --first-slot 0" : "";
            return Fail(RowFault.SlotRange, number, RawLog.SlotOutOfRange(row.Slot, _firstSlot) + advice);
        }

        if (!IsResult(number) && IsUnseen(number))
            return Fail(RowFault.BlankClick, number, "click is empty");
        if (!IsResult(number) && _ads.IsPredicted && float.IsNaN(_raw.Qualities![number]))
            return Fail(
                RowFault.BlankQuality,
                number,
                "quality is empty, but other ads have one; --column quality= leaves the column out"
            );
        var query = _raw.Items[row.Item].Query;
        if (pageQuery == Names.None)
            pageQuery = query;
        if (query == Names.None || query == pageQuery)
            return true;
        var both = Wording.QuoteSome([_raw.Queries.All[pageQuery], _raw.Queries.All[query]]);
        return Fail(RowFault.TwoQueries, number, $"{PageOf(number)} has two queries, {both}");
    }

    /// <summary>What the rows of one slot add up to, or null if they are bad.</summary>
    private (long Views, long Clicks)? View(int page, ReadOnlySpan<int> rows)
    {
        if (!HaveOneAd(rows) || !MayStandAgain(page, rows))
            return null;
        long views = 0;
        long clicks = 0;
        foreach (var row in rows)
        {
            views += IsUnseen(row) ? 0 : _raw.Counts?[row].Views ?? 1;
            clicks += _raw.Counts?[row].Clicks ?? Math.Max(_raw.Rows[row].Click, 0L);
        }

        if (_raw.Counts is null)
        {
            foreach (var row in rows[1..])
                _oddities.Add(
                    RowOddity.Repeat,
                    row,
                    "a row that repeats a page, slot and ad is the same view, clicked if either is"
                );
            return (Math.Min(views, 1), Math.Min(clicks, 1));
        }

        if (views == 0 && clicks > 0)
        {
            FailAll(RowFault.Impressions, rows, "there are clicks but no impressions");
            return null;
        }

        if (clicks > views)
            _oddities.Add(
                RowOddity.ManyClicks,
                rows[0],
                $"{clicks} clicks in {Wording.Count(views, "impression")} count as one each"
            );
        return (views, Math.Min(clicks, views));
    }

    private bool HaveOneAd(ReadOnlySpan<int> rows)
    {
        foreach (var row in rows[1..])
        {
            if (AdOf(row) == AdOf(rows[0]))
                continue;
            var first = _raw.At(rows[0], "");
            var otherFile = first.File == _raw.At(row, "").File ? "" : $" of {first.File}";
            var rounded = Spelling.LooksRounded(_raw.Pages.All[_raw.Rows[row].Page])
                ? $", and {Spelling.RoundedId}"
                : "";
            var clash = $"has another ad in slot {_raw.Rows[row].Slot} on line {first.Line}{otherFile}";
            _faults.Add(RowFault.TwoAds, row, $"{PageOf(row)} {clash}{rounded}");
            for (var other = 1; other < rows.Length; other++)
                _faults.Count(RowFault.TwoAds);
            return false;
        }

        return true;
    }

    /// <summary>An ad may stand twice on a page, unless that is because different ids were rounded to one.</summary>
    private bool MayStandAgain(int page, ReadOnlySpan<int> rows)
    {
        var ad = AdOf(rows[0]);
        var standsAgain = _lastPageOfAd[ad] == page;
        _lastPageOfAd[ad] = page;
        if (!standsAgain || StandIns.IsOne(_raw.Ads.All[ad]))
            return true;
        var twice = $"ad {Wording.Quote(_raw.Ads.All[ad])} stands twice on {PageOf(rows[0])}";
        if (Spelling.LooksRounded(_raw.Ads.All[ad]))
        {
            FailAll(RowFault.RoundedId, rows, $"{twice}, and {Spelling.RoundedId}");
            return false;
        }

        _oddities.Add(RowOddity.AdTwice, rows[0], $"{twice}, and counts in both slots");
        return true;
    }

    private int AdOf(int row) => _raw.Items[_raw.Rows[row].Item].Ad;

    private bool IsResult(int row) => _raw.IsResult[AdOf(row)];

    /// <summary>Whether the log doesn't tell if a row was clicked.</summary>
    private bool IsUnseen(int row) =>
        _raw.Rows[row].Click == RawLog.BlankClick && !(IsResult(row) ? _results : _ads).IsNoClick;

    private string PageOf(int row) => $"page {Wording.Quote(_raw.Pages.All[_raw.Rows[row].Page])}";

    private bool Fail(RowFault kind, int row, string message)
    {
        _faults.Add(kind, row, message);
        return false;
    }

    private void FailAll(RowFault kind, ReadOnlySpan<int> rows, string message)
    {
        foreach (var row in rows)
            _faults.Add(kind, row, message);
    }
}
