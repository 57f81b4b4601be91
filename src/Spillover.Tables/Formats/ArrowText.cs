using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Unicode;
using Apache.Arrow;
using Apache.Arrow.Arrays;
using Apache.Arrow.Types;

namespace Spillover.Tables.Formats;

/// <summary>
/// Writes the values of one leaf of a Parquet schema as text. Times stay as they were written, in no local zone.
/// </summary>
internal sealed class ArrowText(bool isUuid)
{
    private const int LongestNumber = 80;

    private readonly ArrayBufferWriter<char> _text = new();

    /// <summary>Valid until the next call.</summary>
    /// <exception cref="NotSupportedException">The type has no text.</exception>
    public ReadOnlySpan<char> Of(IArrowArray values, int row)
    {
        _text.ResetWrittenCount();
        Write(values, row, inList: false);
        return _text.WrittenSpan;
    }

    private void Write(IArrowArray values, int row, bool inList)
    {
        if (values.IsNull(row))
            return;
        switch (values)
        {
            case Int64Array numbers:
                Write(numbers.Values[row]);
                break;
            case Int32Array numbers:
                Write(numbers.Values[row]);
                break;
            case BinaryArray texts:
                WriteBytes(texts.GetBytes(row), inList);
                break;
            case BooleanArray flags:
                _text.Write(flags.GetValue(row) == true ? "1" : "0");
                break;
            case DoubleArray numbers:
                Write(numbers.Values[row]);
                break;
            case Int16Array numbers:
                Write(numbers.Values[row]);
                break;
            case Int8Array numbers:
                Write(numbers.Values[row]);
                break;
            case UInt64Array numbers:
                Write(numbers.Values[row]);
                break;
            case UInt32Array numbers:
                Write(numbers.Values[row]);
                break;
            case UInt16Array numbers:
                Write(numbers.Values[row]);
                break;
            case UInt8Array numbers:
                Write(numbers.Values[row]);
                break;
            case FloatArray numbers:
                Write(numbers.Values[row]);
                break;
            case HalfFloatArray numbers:
                Write(numbers.Values[row]);
                break;
            case Decimal32Array numbers:
                Write(numbers.GetValue(row)!.Value);
                break;
            case Decimal64Array numbers:
                Write(numbers.GetValue(row)!.Value);
                break;
            case Decimal128Array numbers:
                _text.Write(numbers.GetString(row));
                break;
            case Decimal256Array numbers:
                _text.Write(numbers.GetString(row));
                break;
            case LargeBinaryArray texts:
                WriteBytes(texts.GetBytes(row), inList);
                break;
            case BinaryViewArray texts:
                WriteBytes(texts.GetBytes(row), inList);
                break;
            case FixedSizeBinaryArray ids when isUuid:
                Write(new Guid(ids.GetBytes(row), bigEndian: true));
                break;
            case FixedSizeBinaryArray texts:
                WriteBytes(texts.GetBytes(row), inList);
                break;
            case Date32Array days:
                Write(days.GetDateOnly(row)!.Value, "yyyy-MM-dd");
                break;
            case Date64Array days:
                Write(days.GetDateOnly(row)!.Value, "yyyy-MM-dd");
                break;
            case Time32Array times:
                Write(times.GetTime(row)!.Value, "HH:mm:ss.FFFFFFF");
                break;
            case Time64Array times:
                Write(times.GetTime(row)!.Value, "HH:mm:ss.FFFFFFF");
                break;
            case DurationArray spans:
                Write(spans.GetTimeSpan(row)!.Value, "c");
                break;
            case TimestampArray times:
                WriteTimestamp(times.Values[row], (TimestampType)times.Data.DataType);
                break;
            case DictionaryArray coded:
                Write(coded.Dictionary, CodeOf(coded, row), inList);
                break;
            case StructArray { Fields: [var only] }:
                Write(only, row, inList);
                break;
            case ListArray lists:
                WriteList(lists.Values, lists.ValueOffsets[row], lists.GetValueLength(row));
                break;
            case LargeListArray lists:
                WriteList(lists.Values, (int)lists.ValueOffsets[row], lists.GetValueLength(row));
                break;
            case FixedSizeListArray lists:
                WriteWholeList(lists.GetSlicedValues(row));
                break;
            default:
                throw new NotSupportedException();
        }
    }

    private static int CodeOf(DictionaryArray coded, int row) =>
        coded.Indices switch
        {
            Int32Array codes => codes.Values[row],
            Int8Array codes => codes.Values[row],
            Int16Array codes => codes.Values[row],
            Int64Array codes => (int)codes.Values[row],
            UInt8Array codes => codes.Values[row],
            UInt16Array codes => codes.Values[row],
            UInt32Array codes => (int)codes.Values[row],
            _ => throw new NotSupportedException(),
        };

    private void Write<T>(T value, string? format = null)
        where T : ISpanFormattable
    {
        value.TryFormat(_text.GetSpan(LongestNumber), out var length, format, CultureInfo.InvariantCulture);
        _text.Advance(length);
    }

    /// <summary>
    /// Some writers leave text unmarked. Bytes that aren't text, such as hashes, are spelt in hexadecimal.
    /// </summary>
    private void WriteBytes(ReadOnlySpan<byte> bytes, bool inList)
    {
        if (!Utf8.IsValid(bytes))
            _text.Write(Convert.ToHexString(bytes));
        else if (inList)
            _text.Write(ListCells.Quote(Encoding.UTF8.GetString(bytes)));
        else
            _text.Advance(Encoding.UTF8.GetChars(bytes, _text.GetSpan(bytes.Length)));
    }

    private void WriteTimestamp(long count, TimestampType type)
    {
        var digits = 3 * (int)type.Unit;
        var perSecond = (long)Math.Pow(10, digits);
        var fraction = ((count % perSecond) + perSecond) % perSecond;
        Write(DateTime.UnixEpoch.AddTicks((count - fraction) / perSecond * TimeSpan.TicksPerSecond), "s");
        if (fraction > 0)
            _text.Write($".{fraction.ToString(CultureInfo.InvariantCulture).PadLeft(digits, '0')}");
        if (!string.IsNullOrEmpty(type.Timezone))
            _text.Write("Z");
    }

    private void WriteWholeList(IArrowArray items) => WriteList(items, 0, items.Length);

    private void WriteList(IArrowArray items, int start, int length)
    {
        _text.Write("[");
        for (var item = start; item < start + length; item++)
        {
            _text.Write(item == start ? "" : ",");
            var before = _text.WrittenCount;
            Write(items, item, inList: true);
            _text.Write(_text.WrittenCount == before ? "null" : "");
        }

        _text.Write("]");
    }
}
