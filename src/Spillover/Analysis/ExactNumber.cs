using System.Numerics;

namespace Spillover.Analysis;

/// <summary>
/// A whole number times a power of two, as every finite double is. Sums and products are never rounded, so a sum is the
/// same in any order and in any parts. The default is 0.
/// </summary>
internal readonly struct ExactNumber(BigInteger digits, int exponent)
{
    private const int BitsOfDouble = 53;

    private readonly BigInteger _digits = digits;
    private readonly int _exponent = exponent;

    public static implicit operator ExactNumber(double value)
    {
        if (value == 0)
            return default;
        var exponent = Math.ILogB(value) - (BitsOfDouble - 1);
        return new ExactNumber(checked((long)Math.ScaleB(value, -exponent)), exponent);
    }

    public static ExactNumber operator +(ExactNumber left, ExactNumber right)
    {
        if (left._digits.IsZero || right._digits.IsZero)
            return left._digits.IsZero ? right : left;
        var exponent = Math.Min(left._exponent, right._exponent);
        return new ExactNumber(left.DigitsAt(exponent) + right.DigitsAt(exponent), exponent);
    }

    public static ExactNumber operator -(ExactNumber left, ExactNumber right) =>
        left + new ExactNumber(-right._digits, right._exponent);

    public static ExactNumber operator *(ExactNumber left, ExactNumber right) =>
        new(left._digits * right._digits, left._exponent + right._exponent);

    public static ExactNumber Read(BinaryReader reader)
    {
        var exponent = reader.ReadInt32();
        var length = reader.ReadUInt16();
        return new ExactNumber(new BigInteger(reader.ReadBytes(length)), exponent);
    }

    public void Write(BinaryWriter writer)
    {
        var bytes = _digits.ToByteArray();
        writer.Write(_exponent);
        writer.Write(checked((ushort)bytes.Length));
        writer.Write(bytes);
    }

    /// <summary>It depends on the value alone, not on how that is split into digits and exponent.</summary>
    public double ToDouble()
    {
        // The leading bits fit a long, and are more than a double keeps.
        var size = BigInteger.Abs(_digits);
        var dropped = (int)Math.Max(0, size.GetBitLength() - 63);
        return _digits.Sign * Math.ScaleB((long)(size >> dropped), _exponent + dropped);
    }

    private BigInteger DigitsAt(int exponent) => _digits << (_exponent - exponent);
}
