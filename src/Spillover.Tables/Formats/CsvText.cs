// The text of a table on its way to the parser, which is kept from two things.
//
// A quote inside an unquoted cell, as in 27" monitor, is text to a spreadsheet, but to Sep it would open a quoted run
// that swallows the next rows. So it is hidden as another character, and restored in the cell.
//
// A quote that opens a cell and is never closed swallows rows too, up to the end or to the next quote. That is refused.

using Spillover.Tables.Files;

namespace Spillover.Tables.Formats;

internal sealed class CsvText(TextReader inner, char separator, long firstLine) : TextReader
{
    private const char HiddenQuote = '\uFDD0';
    private const int LongestRow = 4_000_000;
    private const string NeverClosed = "a quote opens here and is never closed";

    private State _state;
    private long _lineFeeds;
    private long _returns;
    private long _quoteLine;
    private int _rowLength;

    private enum State
    {
        CellStart,
        Unquoted,
        Quoted,
        AfterQuote,
    }

    private long Line => firstLine + Math.Max(_lineFeeds, _returns);

    /// <summary>
    /// A cell with plain spaces and none around it, and without what kept a spreadsheet from taking it for a number or
    /// a formula.
    /// </summary>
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
            ['\'', .. var text] when Formulas.LooksLikeOne(text) => text,
            _ => cell,
        };
    }

    public override int Read(char[] buffer, int index, int count) => Read(buffer.AsSpan(index, count));

    /// <exception cref="TableException">A quote is never closed, or a row is past the limit.</exception>
    public override int Read(Span<char> buffer)
    {
        var text = buffer[..inner.Read(buffer[..Math.Min(buffer.Length, 1 << 16)])];
        if (_state == State.Quoted && (text.IsEmpty || _rowLength > LongestRow))
            throw new TableException(
                _quoteLine,
                text.IsEmpty ? NeverClosed : $"{NeverClosed} within {Wording.Count(LongestRow, "character")}"
            );
        if (_rowLength > LongestRow)
            throw new TableException(Line, $"the row is past the limit of {Wording.Count(LongestRow, "character")}");

        // Most tables have no quotes, and then only the last line matters to the state.
        var hasQuotes = _state is State.Quoted or State.AfterQuote || text.Contains('"');
        var lastLineEnd = hasQuotes ? 0 : Math.Max(0, text.LastIndexOfAny('\n', '\r'));
        _lineFeeds += text[..lastLineEnd].Count('\n');
        _returns += text[..lastLineEnd].Count('\r');
        foreach (ref var letter in text[lastLineEnd..])
            Take(ref letter);
        return text.Length;
    }

    private void Take(ref char letter)
    {
        _lineFeeds += letter == '\n' ? 1 : 0;
        _returns += letter == '\r' ? 1 : 0;
        _rowLength = letter is '\n' or '\r' && _state != State.Quoted ? 0 : _rowLength + 1;
        var endsCell = letter == separator || letter is '\n' or '\r';
        switch (_state)
        {
            case State.CellStart when letter == '"':
                _quoteLine = Line;
                _state = State.Quoted;
                break;
            case State.CellStart when letter == ' ':
                break;
            case State.Unquoted when letter == '"':
                letter = HiddenQuote;
                break;
            case State.Quoted:
                _state = letter == '"' ? State.AfterQuote : State.Quoted;
                break;
            case State.AfterQuote when letter == '"':
                _state = State.Quoted;
                break;
            case State.AfterQuote when !endsCell && letter != ' ' && Line > _quoteLine:
                throw new TableException(
                    _quoteLine,
                    $"{NeverClosed}: the next quote, on line {Line}, opens another cell"
                );
            default:
                _state = endsCell ? State.CellStart : State.Unquoted;
                break;
        }
    }
}
