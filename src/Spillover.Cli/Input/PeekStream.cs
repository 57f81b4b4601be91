namespace Spillover.Cli.Input;

/// <summary>Reads forwards, and can look ahead even where the stream below is a pipe.</summary>
internal sealed class PeekStream(Stream inner) : Stream
{
    private byte[] _ahead = [];
    private int _start, _end;
    private long _position;

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    /// <summary>The bytes that have been read.</summary>
    public override long Position { get => _position; set => throw new NotSupportedException(); }

    /// <summary>At least so many of the next bytes, unless the stream ends first.</summary>
    public ReadOnlySpan<byte> Peek(int count)
    {
        if (_end - _start < count)
        {
            Array.Resize(ref _ahead, Math.Max(_ahead.Length, _start + Math.Max(count, 4096)));
            _end += inner.ReadAtLeast(_ahead.AsSpan(_end), count - (_end - _start), throwOnEndOfStream: false);
        }

        return _ahead.AsSpan(_start.._end);
    }

    public override int Read(Span<byte> buffer)
    {
        var count = Math.Min(buffer.Length, _end - _start);
        _ahead.AsSpan(_start, count).CopyTo(buffer);
        _start += count;
        count = count == 0 && !buffer.IsEmpty ? inner.Read(buffer) : count;
        _position += count;
        return count;
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override void Flush()
    {
    }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        if (disposing)
            inner.Dispose();
        base.Dispose(disposing);
    }
}
