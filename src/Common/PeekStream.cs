using System.Text;

namespace Spillover.Common;

/// <summary>Reads forwards, and can look ahead even where the stream below is a pipe.</summary>
internal sealed class PeekStream(Stream inner) : ForwardStream(inner)
{
    private const int LeastLookahead = 4096;

    private byte[] _ahead = [];
    private int _start;
    private int _end;

    public long BytesRead { get; private set; }

    /// <summary>At least so many of the next bytes, unless the stream ends first.</summary>
    public ReadOnlySpan<byte> Peek(int count)
    {
        var missing = count - (_end - _start);
        if (missing > 0)
        {
            if (_ahead.Length < _start + count)
                Array.Resize(ref _ahead, _start + Math.Max(2 * count, LeastLookahead));
            _end += Inner.ReadAtLeast(_ahead.AsSpan(_end), missing, throwOnEndOfStream: false);
        }

        return _ahead.AsSpan(_start.._end);
    }

    /// <summary>
    /// The rest as UTF-8. A byte-order mark, or the zero bytes of UTF-16, overrule what was declared.
    /// </summary>
    public PeekStream AsUtf8(Encoding? declared)
    {
        var wide = TextEncodings.Wide(Peek(4), out var markLength);
        var encoding = wide ?? (markLength == 0 ? declared : null);
        ReadExactly(stackalloc byte[markLength]);
        return encoding is null or UTF8Encoding
            ? this
            : new(Encoding.CreateTranscodingStream(this, encoding, Encoding.UTF8));
    }

    public override int Read(Span<byte> buffer)
    {
        var count = Math.Min(buffer.Length, _end - _start);
        _ahead.AsSpan(_start, count).CopyTo(buffer);
        _start += count;
        if (count == 0 && !buffer.IsEmpty)
            count = Inner.Read(buffer);
        BytesRead += count;
        return count;
    }
}
