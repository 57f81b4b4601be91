using System.Text;

namespace Spillover.Cli.Csv;

/// <summary>
/// The text of a table on its way to the parser. A quote inside an unquoted cell, as in 27" monitor, is text to a spreadsheet,
/// but to Sep it would open a quoted run that swallows the next rows. So it is hidden as another character, and restored in the cell.
/// </summary>
internal sealed class CsvText(TextReader inner, char separator, long firstLine) : TextReader
{
    private const char HiddenQuote = '\uFDD0';

    private State _state;
    private long _line = firstLine, _quoteLine;

    private enum State
    {
        CellStart,
        Unquoted,
        Quoted,
        AfterQuote,
    }

    /// <summary>UTF-8, in which bytes that can't be are Windows-1252.</summary>
    public static Encoding Decoding(Action onCodePage) => Encoding.GetEncoding("utf-8", EncoderFallback.ReplacementFallback, new CodePageFallback(onCodePage));

    /// <summary>A cell with plain spaces and none around it, and without what kept a spreadsheet from taking it for a number or a formula.</summary>
    public static ReadOnlySpan<char> Restore(ReadOnlySpan<char> cell)
    {
        if (cell.IsEmpty || (cell[0] is not ('=' or '\'') && !cell.ContainsAnyExceptInRange('!', '~')))
            return cell;
        if (cell.ContainsAny(HiddenQuote, '\u00A0'))
            cell = cell.ToString().Replace(HiddenQuote, '"').Replace('\u00A0', ' ');
        cell = cell.Trim("\uFEFF\u200B\u001A\0").Trim();
        return cell switch
        {
            ['=', '"', .. var text, '"'] => text,
            ['\'', .. var text] when CsvOutput.LooksLikeFormula(text) => text,
            _ => cell,
        };
    }

    public override int Read(char[] buffer, int index, int count) => Read(buffer.AsSpan(index, count));

    /// <exception cref="CsvException">The text ends inside quotes.</exception>
    public override int Read(Span<char> buffer)
    {
        var text = buffer[..inner.Read(buffer)];
        if (text.IsEmpty && _state == State.Quoted)
            throw new CsvException(_quoteLine, "a quote opens here and is never closed");

        // Most tables have no quotes, and then only the state at the end matters.
        var from = _state == State.Quoted || text.Contains('"') ? 0 : Math.Max(0, text.LastIndexOfAnyExcept(' '));
        _line += text[..from].Count('\n');
        foreach (ref var letter in text[from..])
        {
            _line += letter == '\n' ? 1 : 0;
            _quoteLine = _state == State.CellStart ? _line : _quoteLine;
            if (letter == '"' && _state == State.Unquoted)
                letter = HiddenQuote;
            _state = letter == '"' ? (_state == State.Quoted ? State.AfterQuote : State.Quoted)
                : _state == State.Quoted ? State.Quoted
                : letter == separator || letter is '\n' or '\r' || (letter == ' ' && _state == State.CellStart) ? State.CellStart
                : State.Unquoted;
        }

        return text.Length;
    }

    private sealed class CodePageFallback(Action onUse) : DecoderFallback
    {
        public override int MaxCharCount => 4;

        public override DecoderFallbackBuffer CreateFallbackBuffer() => new Buffer(onUse);

        private sealed class Buffer(Action onUse) : DecoderFallbackBuffer
        {
            private string _text = "";
            private int _next;

            public override int Remaining => _text.Length - _next;

            public override bool Fallback(byte[] bytesUnknown, int index)
            {
                onUse();
                (_text, _next) = (TextEncodings.Windows1252.GetString(bytesUnknown), 0);
                return true;
            }

            public override char GetNextChar() => _next < _text.Length ? _text[_next++] : '\0';

            public override bool MovePrevious() => _next > 0 && _next-- > 0;
        }
    }
}
