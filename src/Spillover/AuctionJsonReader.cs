// Cuts a stream into the texts of its auctions, whether it holds one, an array of them or JSON Lines.
//
// An auction ends where its brackets close, so valid JSON is never cut wrongly. One that is broken must not swallow those
// after it. While inside one, the first line that looks like the start of another is remembered: it opens with a brace,
// no further indented. If the text then proves broken, because such a brace stands where JSON allows none or the stream
// ends, the auction is cut off at that line and splitting goes on from there.

using Spillover.Input;

namespace Spillover.Json;

internal sealed class JsonSplitter(Stream stream, int maxBytes = Limits.Bytes)
{
    private byte[] _buffer = new byte[1 << 16];
    private int _start, _end;
    private long _line = 1;
    private int _column;
    private bool _inArray, _byLines, _ended;

    /// <summary>The line on which the current auction starts.</summary>
    public long Line { get; private set; }

    /// <summary>Why there is no text, where the auction is past the size limit or the array is cut short.</summary>
    public string? Fault { get; private set; }

    /// <summary>Moves to the next auction, and gives its text, which is valid until the next call.</summary>
    public bool Next(out ReadOnlySpan<byte> text)
    {
        text = default;
        Fault = null;
        var found = SkipToAuction();
        Line = _line;
        if (!found)
        {
            (Fault, _inArray) = (_inArray ? "the file ends before the ] of its list of auctions, so it may be cut short" : null, false);
            return Fault is not null;
        }

        var length = _byLines && WholeLine() is > 0 and var whole ? whole : Measure();
        text = _buffer.AsSpan(_start, length);
        Advance(length);
        _byLines = !_inArray && _line == Line;
        return true;
    }

    private bool SkipToAuction()
    {
        while (Peek(0) is >= 0 and var next)
        {
            if (next is ' ' or '\t' or '\r' or '\n' or ',' or 0x1A)
            {
                Advance(1);
            }
            else if (next == 0xEF && Peek(1) == 0xBB && Peek(2) == 0xBF)
            {
                _start += 3;
            }
            else if (next == '`' && Peek(1) == '`' && Peek(2) == '`')
            {
                // The fence of a Markdown block that the auctions were copied from.
                while (Peek(0) is '`' or (>= 'a' and <= 'z'))
                    Advance(1);
            }
            else if (next == '/' && CommentEnd(0) is > 0 and var end)
            {
                Advance(end);
            }
            else if (_inArray ? next == ']' : next == '[' && OpensArray())
            {
                (_inArray, _byLines) = (!_inArray, false);
                Advance(1);
            }
            else
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Among JSON Lines, a list of anything but objects is one bad line.</summary>
    private bool OpensArray() => !_byLines || Peek(SkipSpace(1)) is '{';

    /// <summary>Where auctions have come one a line: the length of this line if it looks whole, which spares a scan.</summary>
    private int WholeLine()
    {
        int length, searched = 0;
        while ((length = _buffer.AsSpan((_start + searched).._end).IndexOf((byte)'\n')) < 0)
        {
            searched = _end - _start;
            if (searched > maxBytes || Peek(searched) < 0)
                return 0;
        }

        var line = _buffer.AsSpan(_start, searched + length).TrimEnd(" \t\r"u8);
        return line.Length <= maxBytes && line is [(byte)'{', .., (byte)'}'] && line.Count((byte)'{') == line.Count((byte)'}') && line.IndexOf("}{"u8) < 0 ? line.Length : 0;
    }

    private int Measure()
    {
        var (indent, isJunk) = (_column, Peek(0) != '{' && !_inArray);
        int depth = 0, previous = 0, cut = 0, at = 0;
        ulong arrays = 0;
        bool inText = false, firstLine = true;
        for (; Peek(at) is >= 0 and var next; at++)
        {
            if (at > maxBytes)
            {
                if (cut > 0)
                    return cut;
                Fault = maxBytes == Limits.Bytes ? Limits.TooManyBytes : FormattableString.Invariant($"the auction is past the limit of {maxBytes:N0} bytes");
                Advance(at);
                at = 0;
            }

            if (next == '\n')
            {
                var ahead = SkipSpace(at);
                var opens = Peek(ahead);
                var outdented = ahead - at - 1 - _buffer.AsSpan(_start + at, ahead - at).LastIndexOf((byte)'\n') <= indent;
                if (outdented && (opens == '{' || (firstLine && !_inArray && opens is not ('"' or '}' or ']'))))
                    cut = cut > 0 ? cut : at;
                var mayOpen = !inText && (previous is ':' or '[' || (previous == ',' && (arrays & 1) == 1));
                if (outdented && (isJunk || (opens == '{' && !mayOpen)))
                    return cut > 0 ? cut : at;
                (at, inText, firstLine) = (ahead - 1, false, false);
            }
            else if (inText)
            {
                at += next == '\\' && Peek(at + 1) is '"' or '\\' ? 1 : 0;
                inText = next != '"';
            }
            else if (next == '/' && CommentEnd(at) is > 0 and var end)
            {
                at = end - 1;
            }
            else if (next is not (' ' or '\t' or '\r') && !isJunk)
            {
                if (depth == 0 && at > 0 && next is ',' or ']')
                    return at;
                (previous, inText) = (next, next == '"');
                if (next is '{' or '[')
                    (depth, arrays) = (depth + 1, (arrays << 1) | (next == '[' ? 1u : 0));
                else if (next is '}' or ']')
                    (depth, arrays) = (depth - 1, arrays >> 1);
                if (depth <= 0 && next is '}' or ']')
                    return at + 1;
            }
        }

        // The stream ended inside this auction, whose own fault says so.
        _inArray &= cut > 0;
        return cut > 0 ? cut : at;
    }

    private int SkipSpace(int at)
    {
        while (at <= maxBytes + 1 && Peek(at) is ' ' or '\t' or '\r' or '\n')
            at++;
        return at;
    }

    /// <summary>Where the comment that starts here ends, or 0 if none does.</summary>
    private int CommentEnd(int at)
    {
        var kind = Peek(at + 1);
        if (kind is not ('/' or '*'))
            return 0;
        for (at += 2; at <= maxBytes && Peek(at) is >= 0 and var next; at++)
        {
            if (kind == '/' ? next == '\n' : next == '*' && Peek(at + 1) == '/')
                return kind == '/' ? at : at + 2;
        }

        return kind == '/' ? at : 0;
    }

    private void Advance(int length)
    {
        var passed = _buffer.AsSpan(_start, length);
        _line += passed.Count((byte)'\n');
        _column = passed.LastIndexOf((byte)'\n') is >= 0 and var last ? length - last - 1 : _column + length;
        _start += length;
    }

    /// <summary>The byte so far ahead, or −1 past the end.</summary>
    private int Peek(int ahead) => _start + ahead < _end ? _buffer[_start + ahead] : Fill(ahead);

    private int Fill(int ahead)
    {
        while (!_ended && _start + ahead >= _end)
        {
            if (_end == _buffer.Length)
            {
                var target = _end - _start > _buffer.Length / 2 ? new byte[2 * _buffer.Length] : _buffer;
                _buffer.AsSpan(_start.._end).CopyTo(target);
                (_buffer, _start, _end) = (target, 0, _end - _start);
            }

            var read = stream.Read(_buffer.AsSpan(_end));
            (_end, _ended) = (_end + read, read == 0);
        }

        return _start + ahead < _end ? _buffer[_start + ahead] : -1;
    }
}
