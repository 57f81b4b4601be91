// Decompresses gzip, and throws where the runtime's decoder would end in silence: at data that is cut short, and at
// stray bytes after a member, past which it reads nothing.
//
// The decoder is fed one more member after the real ones. That member comes out whole only if every real one ended
// where it should, with nothing between them. The decoder asks for input only once it has given all output, so what it
// gives after that point is not the file's.

using System.IO.Compression;

namespace Spillover.Common;

internal sealed class StrictGzipStream : ForwardStream
{
    private const string Damaged = "its gzip data is damaged or cut short";

    private readonly Feed _feed;
    private bool _ended;

    public StrictGzipStream(Stream compressed)
        : this(new Feed(compressed)) { }

    private StrictGzipStream(Feed feed)
        : base(new GZipStream(feed, CompressionMode.Decompress)) => _feed = feed;

    /// <summary>How a member starts.</summary>
    public static ReadOnlySpan<byte> Magic => [0x1F, 0x8B, 0x08];

    private static ReadOnlySpan<byte> LastWords => "the gzip data ended here"u8;

    /// <exception cref="InvalidDataException">With the cause.</exception>
    public override int Read(Span<byte> buffer)
    {
        if (_ended || buffer.IsEmpty)
            return 0;
        var count = Inflate(buffer);
        if (count > 0 && !_feed.IsPastEnd)
            return count;

        _ended = true;
        if (!_feed.IsPastEnd)
            _feed.RefuseStrayBytes();
        else if (!EndsWithLastWords(buffer[..count]))
            throw new InvalidDataException(Damaged);
        return 0;
    }

    private bool EndsWithLastWords(ReadOnlySpan<byte> start)
    {
        List<byte> words = [.. start];
        Span<byte> more = stackalloc byte[LastWords.Length];
        for (var count = Inflate(more); count > 0 && words.Count <= LastWords.Length; count = Inflate(more))
            words.AddRange(more[..count]);
        return LastWords.SequenceEqual([.. words]);
    }

    private int Inflate(Span<byte> buffer)
    {
        try
        {
            return Inner.Read(buffer);
        }
        catch (InvalidDataException)
        {
            throw new InvalidDataException(Damaged);
        }
    }

    /// <summary>
    /// The compressed bytes, in pieces that end before each member, and then the member of the last words.
    /// </summary>
    private sealed class Feed(Stream compressed) : ForwardStream(compressed)
    {
        private readonly byte[] _buffer = new byte[1 << 16];
        private ReadOnlyMemory<byte> _unfed;
        private long _fed;
        private byte _lastFed;

        public bool IsPastEnd { get; private set; }

        public override int Read(Span<byte> buffer)
        {
            if (_unfed.IsEmpty && !IsPastEnd)
            {
                _unfed = _buffer.AsMemory(0, Inner.Read(_buffer));
                IsPastEnd = _unfed.IsEmpty;
                if (IsPastEnd)
                    _unfed = LastMember();
            }

            var piece = _unfed.Span[..Math.Min(buffer.Length, _unfed.Length)];
            if (piece.IsEmpty)
                return 0;
            var beforeNextMember = piece[1..].IndexOf(Magic) + 1;
            if (beforeNextMember > 0)
                piece = piece[..beforeNextMember];
            piece.CopyTo(buffer);
            _unfed = _unfed[piece.Length..];
            _fed += piece.Length;
            _lastFed = piece[^1];
            return piece.Length;
        }

        /// <summary>
        /// Called once the decoder has stopped early. Zeros up to the end are only padding, as tapes have it.
        /// </summary>
        public void RefuseStrayBytes()
        {
            var onlyZeros = _lastFed == 0;
            do
            {
                onlyZeros &= !_unfed.Span.ContainsAnyExcept((byte)0);
                _unfed = onlyZeros ? _buffer.AsMemory(0, Inner.Read(_buffer)) : default;
            } while (!_unfed.IsEmpty);
            if (onlyZeros)
                return;
            var place = $"just before byte {Wording.Number(_fed + 1)}";
            throw new InvalidDataException(
                $"stray bytes follow its gzip data, {place}; nothing from there on was read"
            );
        }

        private static byte[] LastMember()
        {
            using var member = new MemoryStream();
            using (var gzip = new GZipStream(member, CompressionLevel.Fastest))
                gzip.Write(LastWords);
            return member.ToArray();
        }
    }
}
