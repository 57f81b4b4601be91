using System.Buffers;

namespace Spillover.Json;

/// <summary>
/// A stream's unread bytes, as far ahead as they are asked for. Every kind of line end reads as a line feed.
/// </summary>
internal sealed class Lookahead(Stream stream)
{
    public const int End = -1;

    private byte[] _buffer = new byte[1 << 16];
    private int _start;
    private int _end;
    private bool _ended;
    private bool _afterReturn;

    /// <summary>The line of the first unread byte, from 1.</summary>
    public long Line { get; private set; } = 1;

    /// <summary>Its column, from 0.</summary>
    public long Column { get; private set; }

    /// <summary>How many bytes have been passed.</summary>
    public long Position { get; private set; }

    /// <summary>The bytes that have come so far. They stay in place until more are asked for.</summary>
    public ReadOnlyMemory<byte> Buffered => _buffer.AsMemory(_start.._end);

    /// <summary>The byte so far ahead, or <see cref="End"/>.</summary>
    public int this[int ahead] => _start + ahead < _end ? _buffer[_start + ahead] : Fill(ahead);

    /// <summary>
    /// Where the first of some bytes is, from <paramref name="at"/> on; else the stream's end or the limit.
    /// </summary>
    public int Find(SearchValues<byte> bytes, int at, int limit)
    {
        while (at < limit && this[at] != End)
        {
            var rest = _buffer.AsSpan((_start + at).._end);
            var found = rest.IndexOfAny(bytes);
            if (found >= 0)
                return at + found;
            at += rest.Length;
        }

        return at;
    }

    public void Pass(int length)
    {
        var passed = _buffer.AsSpan(_start, length);
        var lastLineEnd = passed.LastIndexOf((byte)'\n');
        Line += passed.Count((byte)'\n');
        Column = lastLineEnd < 0 ? Column + length : length - lastLineEnd - 1;
        Position += length;
        _start += length;
    }

    /// <summary>Passes bytes that take no column.</summary>
    public void PassUnseen(int length)
    {
        Pass(length);
        Column -= length;
    }

    /// <summary>Passes all up to the first of some bytes, however far that is.</summary>
    public void PassTo(SearchValues<byte> bytes)
    {
        while (this[0] != End && !bytes.Contains((byte)this[0]))
            Pass(Find(bytes, 0, Buffered.Length));
    }

    private int Fill(int ahead)
    {
        while (!_ended && _start + ahead >= _end)
        {
            if (_end == _buffer.Length)
                MakeRoom();
            var read = stream.Read(_buffer.AsSpan(_end));
            _ended = read == 0;
            _end += UnifyLineEnds(_buffer.AsSpan(_end, read));
        }

        return _start + ahead < _end ? _buffer[_start + ahead] : End;
    }

    private void MakeRoom()
    {
        var unread = _buffer.AsSpan(_start.._end);
        if (unread.Length > _buffer.Length / 2)
            _buffer = new byte[2 * _buffer.Length];
        unread.CopyTo(_buffer);
        _start = 0;
        _end = unread.Length;
    }

    /// <summary>Returns how many of the bytes are left.</summary>
    private int UnifyLineEnds(Span<byte> bytes)
    {
        var kept = 0;
        for (var rest = bytes; !rest.IsEmpty;)
        {
            if (_afterReturn && rest[0] == '\n')
                rest = rest[1..];
            var carriageReturn = rest.IndexOf((byte)'\r');
            _afterReturn = carriageReturn >= 0;
            var length = _afterReturn ? carriageReturn + 1 : rest.Length;
            rest[..length].CopyTo(bytes[kept..]);
            kept += length;
            rest = rest[length..];
            if (_afterReturn)
                bytes[kept - 1] = (byte)'\n';
        }

        return kept;
    }
}
