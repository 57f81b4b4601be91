using System.Buffers;
using Microsoft.AspNetCore.Http;

namespace Spillover.Server;

/// <summary>
/// Reads the bodies of single auctions into memory, within a limit for each and one for all together.
/// </summary>
internal sealed class Bodies(int largest)
{
    private const int SmallestBuffer = 1 << 15;

    // Larger buffers are not pooled, since the pool would keep them.
    private const int LargestPooled = 1 << 20;

    // Reading and running an auction takes a few times the memory of its text.
    private const int MemoryPerByte = 5;

    // All bodies that are held at once may take four times the largest, or 64 MiB if that is more, as memory allows.
    private readonly long _mostHeld = Math.Min(
        Math.Max(4L * largest, 64 << 20),
        GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / MemoryPerByte
    );
    private long _held;

    /// <summary>
    /// The body's text. The limit holds both for what is sent, without the framing of chunks, and for what it unzips
    /// to.
    /// </summary>
    /// <exception cref="OverloadedException">Too many bytes are held already.</exception>
    /// <exception cref="BadHttpRequestException">The body is too large, or can't be decoded.</exception>
    public async Task<Body> Read(HttpContext context, RequestText text, int maxBytes)
    {
        if (context.Request.ContentLength > maxBytes)
            throw TooLarge(maxBytes);
        var sent = await Read(context.Request.Body.ReadAsync, maxBytes, context.RequestAborted);
        if (text.IsPlain && !sent.Bytes.Span.StartsWith(StrictGzipStream.Magic))
            return sent;
        using (sent)
        {
            using var decoded = text.Decode(sent.AsStream());
            return await Read(
                (buffer, _) => ValueTask.FromResult(decoded.Read(buffer.Span)),
                maxBytes,
                context.RequestAborted
            );
        }
    }

    private async Task<Body> Read(
        Func<Memory<byte>, CancellationToken, ValueTask<int>> read,
        int maxBytes,
        CancellationToken cancellation
    )
    {
        var body = new Body(this);
        try
        {
            for (var count = 1; count > 0;)
            {
                cancellation.ThrowIfCancellationRequested();
                count = await read(body.Room(), cancellation);
                body.Length += count;
                if (body.Length > maxBytes)
                    throw TooLarge(maxBytes);
            }

            return body;
        }
        catch
        {
            body.Dispose();
            throw;
        }
    }

    private static BadHttpRequestException TooLarge(int maxBytes) =>
        new(
            $"The body is past this server's limit of {Wording.Count(maxBytes, "byte")}.",
            StatusCodes.Status413PayloadTooLarge
        );

    /// <summary>
    /// A pooled buffer that grows with what has come, not with what was announced, so that a slow client holds little.
    /// </summary>
    internal sealed class Body(Bodies all) : IDisposable
    {
        private byte[] _buffer = [];

        public int Length { get; set; }

        public ReadOnlyMemory<byte> Bytes => _buffer.AsMemory(0, Length);

        public MemoryStream AsStream() => new(_buffer, 0, Length, writable: false);

        /// <summary>The free part of the buffer, which is never empty.</summary>
        public Memory<byte> Room()
        {
            if (Length == _buffer.Length)
                Resize(Math.Max(SmallestBuffer, 2 * Length));
            return _buffer.AsMemory(Length);
        }

        public void Dispose()
        {
            Length = 0;
            Resize(0);
        }

        private void Resize(int size)
        {
            var growth = size - _buffer.Length;
            try
            {
                if (Interlocked.Add(ref all._held, growth) > all._mostHeld && growth > 0)
                    throw new OverloadedException();

                // Sizes are powers of two, which the pool gives exactly.
                var resized = size > LargestPooled ? new byte[size] : ArrayPool<byte>.Shared.Rent(size);
                Bytes.CopyTo(resized);
                if (_buffer.Length <= LargestPooled)
                    ArrayPool<byte>.Shared.Return(_buffer);
                _buffer = resized;
            }
            catch when (growth > 0)
            {
                Interlocked.Add(ref all._held, -growth);
                throw;
            }
        }
    }
}
