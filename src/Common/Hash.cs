namespace Spillover.Common;

/// <summary>Hashes that are the same in every run and on every machine, so that a bill can be reproduced.</summary>
internal static class Hash
{
    /// <summary>
    /// The output function of SplitMix64: a bijection in which each input bit reaches each output bit.
    /// </summary>
    public static ulong Mix(ulong x)
    {
        x += 0x9E3779B97F4A7C15;
        x = (x ^ (x >> 30)) * 0xBF58476D1CE4E5B9;
        x = (x ^ (x >> 27)) * 0x94D049BB133111EB;
        return x ^ (x >> 31);
    }

    public static ulong Of(ReadOnlySpan<char> text, ulong salt)
    {
        var hash = Mix(salt);
        foreach (var letter in text)
            hash = Mix(hash ^ letter);
        return hash;
    }
}

/// <summary>Random numbers that are the same in every run and on every machine.</summary>
internal sealed class Dice(ulong seed)
{
    private ulong _state = Hash.Mix(seed);

    /// <summary>From 0 up to, but without, <paramref name="count"/>.</summary>
    public int Roll(int count) => (int)(((Next() >> 32) * (ulong)count) >> 32);

    /// <summary>From 0 up to, but without, 1.</summary>
    public double Unit() => (Next() >> 11) * (1.0 / (1UL << 53));

    /// <summary>With a mean of 1.</summary>
    public double Exponential() => -Math.Log(1 - Unit());

    /// <summary>With a mean of 0 and a deviation of 1.</summary>
    public double Normal() => Math.Sqrt(2 * Exponential()) * Math.Cos(2 * Math.PI * Unit());

    private ulong Next()
    {
        _state += 0x9E3779B97F4A7C15;
        return Hash.Mix(_state);
    }
}
