// Cuts a stream into the texts of its auctions, whether it holds one, an array of them or JSON Lines.
//
// An auction ends where its brackets close, so valid JSON is never cut wrongly. One that is broken must not swallow
// those after it. While inside one, the first line that looks like the start of another is remembered: it opens with a
// brace, no further indented. If the text then proves broken, because such a brace stands where JSON allows none or the
// stream ends, the auction is cut off at that line and splitting goes on from there.
//
// That reads some text again. To stay linear, text that two broken auctions have run through is cut at every such line.

using System.Buffers;

namespace Spillover.Json;

internal sealed class JsonSplitter(Stream stream, int maxBytes)
{
    private const byte EndOfFileMark = 0x1A;

    private static readonly SearchValues<byte> LineEnd = SearchValues.Create("\n"u8);
    private static readonly SearchValues<byte> Star = SearchValues.Create("*"u8);
    private static readonly SearchValues<byte> NotSpace = AllBut([.. " \t\n"u8]);
    private static readonly SearchValues<byte> NotSeparator = AllBut([.. " \t\n,"u8, EndOfFileMark]);
    private static readonly SearchValues<byte> NotPlainText = SearchValues.Create("\"\\\n"u8);

    private readonly Lookahead _bytes = new(stream);
    private bool _inArray;
    private bool _byLines;
    private bool _gaveUp;
    private long _lastLine;

    // Positions in the stream: how far one broken auction has run, how far two have, and how far no comment ends.
    private long _brokenOnceUntil;
    private long _brokenTwiceUntil;
    private long _noCommentEndUntil;

    /// <summary>The line on which the current auction starts.</summary>
    public long Line { get; private set; }

    /// <summary>The current auction's text, until the next is asked for.</summary>
    public ReadOnlyMemory<byte> Text { get; private set; }

    /// <summary>Why there is no text, where the auction is past the size limit or the array is cut short.</summary>
    public string? Fault { get; private set; }

    /// <summary>Moves to the next auction.</summary>
    public bool Next()
    {
        Text = default;
        Fault = null;
        var found = !_gaveUp && SkipToAuction();
        Line = _bytes.Line;
        if (!found)
        {
            if (_inArray && !_gaveUp)
                Fault = "the file ends before the ] of its list of auctions, so it may be cut short";
            _inArray = false;
            return Fault is not null;
        }

        // A line may hold many auctions, and is not searched again for each.
        var startsLine = Line > _lastLine;
        _lastLine = Line;
        var length = (_byLines && startsLine ? WholeLine() : null) ?? Measure();
        if (length > maxBytes)
        {
            SkipTooLong();
            return true;
        }

        Text = _bytes.Buffered[..length];
        _bytes.Pass(length);
        _byLines = !_inArray && _bytes.Line == Line;
        return true;
    }

    private static SearchValues<byte> AllBut(byte[] bytes) =>
        SearchValues.Create([.. Enumerable.Range(0, 256).Select(value => (byte)value).Except(bytes)]);

    private bool SkipToAuction()
    {
        while (true)
        {
            _bytes.PassTo(NotSeparator);
            var next = _bytes[0];
            if (next == 0xEF && _bytes[1] == 0xBB && _bytes[2] == 0xBF)
            {
                _bytes.PassUnseen(3);
            }
            else if (next == '`' && _bytes[1] == '`' && _bytes[2] == '`')
            {
                // The fence of a Markdown block that the auctions were copied from.
                while (_bytes[0] is '`' or (>= 'a' and <= 'z'))
                    _bytes.Pass(1);
            }
            else if (next == '/' && CommentEnd(0) is { } end)
            {
                _bytes.Pass(end);
            }
            else if (_inArray ? next == ']' : next == '[' && OpensArray())
            {
                _inArray = !_inArray;
                _byLines = false;
                _bytes.Pass(1);
            }
            else
            {
                return next != Lookahead.End;
            }
        }
    }

    /// <summary>Among JSON Lines, a list of anything but objects is one bad line.</summary>
    private bool OpensArray() => !_byLines || _bytes[Find(NotSpace, 1)] == '{';

    /// <summary>
    /// Where auctions have come one a line: the length of this line if it looks whole, which spares a scan.
    /// </summary>
    private int? WholeLine()
    {
        var length = Find(LineEnd, 0);
        var line = _bytes.Buffered.Span[..length].TrimEnd(" \t"u8);
        var balanced = line is [(byte)'{', .., (byte)'}'] && line.Count((byte)'{') == line.Count((byte)'}');
        return balanced && length <= maxBytes && line.IndexOf("}{"u8) < 0 ? line.Length : null;
    }

    /// <summary>The length of the auction that starts here, or more than the limit.</summary>
    private int Measure()
    {
        var isJunk = _bytes[0] != '{' && !_inArray;
        var brackets = new Brackets();
        var onFirstLine = true;
        int? cut = null;
        var at = 0;
        while (at <= maxBytes && _bytes[at] != Lookahead.End)
        {
            var next = _bytes[at];
            if (next == '\n')
            {
                var lineStart = Find(NotSpace, at);
                var opener = _bytes[lineStart];
                var isOutdented = IndentAt(lineStart) <= _bytes.Column;
                var isStray = onFirstLine && !_inArray && opener is not ('"' or '}' or ']');
                if (isOutdented && (opener == '{' || isStray))
                    cut ??= at;
                var isBroken = !brackets.AllowObject || _bytes.Position < _brokenTwiceUntil;
                if (isOutdented && (isJunk || (opener == '{' && isBroken)))
                    return Broken(at, cut);
                onFirstLine = false;
                at = lineStart;
            }
            else if (next == '/' && CommentEnd(at) is { } end)
            {
                at = end;
            }
            else if (isJunk)
            {
                at = Find(LineEnd, at);
            }
            else if (next is ' ' or '\t')
            {
                at++;
            }
            else if (brackets.Depth == 0 && at > 0 && next is ',' or ']')
            {
                return at;
            }
            else
            {
                brackets.Take(next);
                at = next == '"' ? TextEnd(at) : at + 1;
                if (brackets.Depth <= 0 && next is '}' or ']')
                    return at;
            }
        }

        // If the stream ended inside this auction, its own fault says so.
        if (cut is null && at <= maxBytes)
            _inArray = false;
        return Broken(at, cut);
    }

    private int Broken(int provedAt, int? cut)
    {
        var until = _bytes.Position + provedAt;
        if (_bytes.Position < _brokenOnceUntil)
            _brokenTwiceUntil = Math.Max(_brokenTwiceUntil, until);
        _brokenOnceUntil = Math.Max(_brokenOnceUntil, until);
        return cut ?? provedAt;
    }

    /// <summary>Goes on at the next line that could start an auction. An array on one line has none.</summary>
    private void SkipTooLong()
    {
        Fault = Limits.TooManyBytes(maxBytes);
        var indent = _bytes.Column;
        do
        {
            _bytes.PassTo(LineEnd);
            _bytes.PassTo(NotSpace);
        } while (_bytes[0] != Lookahead.End && !(_bytes[0] == '{' && _bytes.Column <= indent));
        _gaveUp = _inArray && _bytes[0] == Lookahead.End;
        if (_gaveUp)
            Fault += "; any that follow it in the list were not read";
    }

    private int Find(SearchValues<byte> bytes, int at) => _bytes.Find(bytes, at, maxBytes + 1);

    private int IndentAt(int at) => at - 1 - _bytes.Buffered.Span[..at].LastIndexOf((byte)'\n');

    /// <summary>
    /// Just past the quote that closes the one at <paramref name="at"/>, or else the end of the line.
    /// </summary>
    private int TextEnd(int at)
    {
        at = Find(NotPlainText, at + 1);
        while (at <= maxBytes && _bytes[at] == '\\')
            at = Find(NotPlainText, _bytes[at + 1] is '"' or '\\' ? at + 2 : at + 1);
        return _bytes[at] == '"' ? at + 1 : at;
    }

    /// <summary>Where the comment that starts here ends, if one does.</summary>
    private int? CommentEnd(int at)
    {
        if (_bytes[at + 1] == '/')
            return Find(LineEnd, at);
        if (_bytes[at + 1] != '*' || _bytes.Position + at < _noCommentEndUntil)
            return null;
        at = Find(Star, at + 2);
        while (at <= maxBytes && _bytes[at] == '*')
        {
            if (_bytes[at + 1] == '/')
                return at + 2;
            at = Find(Star, at + 1);
        }

        _noCommentEndUntil = _bytes.Position + at;
        return null;
    }

    /// <summary>The brackets that are open, and what came last.</summary>
    private struct Brackets
    {
        // A bit for each open bracket, the innermost lowest: 1 for an array.
        private ulong _arrays;
        private int _last;

        public int Depth { get; private set; }

        public readonly bool AllowObject => _last is ':' or '[' || (_last == ',' && (_arrays & 1) == 1);

        public void Take(int next)
        {
            _last = next;
            if (next is '{' or '[')
            {
                Depth++;
                _arrays = (_arrays << 1) | (next == '[' ? 1u : 0);
            }
            else if (next is '}' or ']')
            {
                Depth--;
                _arrays >>= 1;
            }
        }
    }
}
