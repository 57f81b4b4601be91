// SHA-256, as FIPS 180-4 defines it. It names model files, and guards nothing.
//
// .NET's own loads OpenSSL on Linux, and ends the process if there is none. The engine, and the C library that is made
// of it, must run without.

using System.Buffers.Binary;
using System.Numerics;

namespace Spillover.Runtime;

internal static class Sha256
{
    private const int BlockBytes = 64;

    private static readonly int[] Primes = [.. Enumerable.Range(2, 310).Where(IsPrime)];
    private static readonly uint[] Start = [.. Primes.Take(8).Select(prime => Fraction(Math.Sqrt(prime)))];
    private static readonly uint[] OfRound = [.. Primes.Select(prime => Fraction(Math.Cbrt(prime)))];

    /// <summary>The hash in lower-case hex.</summary>
    public static string Of(ReadOnlySpan<byte> bytes)
    {
        Span<uint> state = [.. Start];
        var wholeBlocks = bytes[..^(bytes.Length % BlockBytes)];
        Absorb(wholeBlocks, state);

        // The rest, a bit of 1, and the length in bits at the end of a block.
        var rest = bytes[wholeBlocks.Length..];
        var last = new byte[rest.Length < BlockBytes - sizeof(long) ? BlockBytes : 2 * BlockBytes];
        rest.CopyTo(last);
        last[rest.Length] = 0x80;
        BinaryPrimitives.WriteInt64BigEndian(last.AsSpan(^sizeof(long)), 8L * bytes.Length);
        Absorb(last, state);
        return string.Concat(state.ToArray().Select(word => word.ToString("x8", null)));
    }

    private static bool IsPrime(int number) => Enumerable.Range(2, number - 2).All(divisor => number % divisor != 0);

    private static uint Fraction(double root) => (uint)(root % 1 * (1L << 32));

    private static uint Turned(uint word, int first, int second) =>
        BitOperations.RotateRight(word, first) ^ BitOperations.RotateRight(word, second);

    private static void Absorb(ReadOnlySpan<byte> blocks, Span<uint> state)
    {
        Span<uint> words = stackalloc uint[OfRound.Length];
        for (var at = 0; at < blocks.Length; at += BlockBytes)
        {
            for (var i = 0; i < 16; i++)
                words[i] = BinaryPrimitives.ReadUInt32BigEndian(blocks[(at + 4 * i)..]);
            for (var i = 16; i < words.Length; i++)
            {
                var early = Turned(words[i - 15], 7, 18) ^ (words[i - 15] >> 3);
                var late = Turned(words[i - 2], 17, 19) ^ (words[i - 2] >> 10);
                words[i] = words[i - 16] + early + words[i - 7] + late;
            }

            Compress(words, state);
        }
    }

    private static void Compress(ReadOnlySpan<uint> words, Span<uint> state)
    {
        var (a, b, c, d, e, f, g, h) = (state[0], state[1], state[2], state[3], state[4], state[5], state[6], state[7]);
        for (var i = 0; i < words.Length; i++)
        {
            var choice = (e & f) ^ (~e & g);
            var majority = (a & b) ^ (a & c) ^ (b & c);
            var first = h + (Turned(e, 6, 11) ^ BitOperations.RotateRight(e, 25)) + choice + OfRound[i] + words[i];
            var second = (Turned(a, 2, 13) ^ BitOperations.RotateRight(a, 22)) + majority;
            (a, b, c, d, e, f, g, h) = (first + second, a, b, c, d + first, e, f, g);
        }

        ReadOnlySpan<uint> added = [a, b, c, d, e, f, g, h];
        for (var i = 0; i < added.Length; i++)
            state[i] += added[i];
    }
}
