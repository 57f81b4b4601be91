using System.Text;

namespace Spillover.Tables.Formats;

/// <summary>Reads the bytes that can't be UTF-8 as Windows-1252.</summary>
internal sealed class CodePageFallback(Action onUse) : DecoderFallback
{
    public override int MaxCharCount => 4;

    public static Encoding Utf8(Action onCodePage) =>
        Encoding.GetEncoding("utf-8", EncoderFallback.ReplacementFallback, new CodePageFallback(onCodePage));

    public override DecoderFallbackBuffer CreateFallbackBuffer() => new Buffer(onUse);

    private sealed class Buffer(Action onUse) : DecoderFallbackBuffer
    {
        private static readonly Encoding CodePage = TextEncodings.Windows1252;

        private string _text = "";
        private int _next;

        public override int Remaining => _text.Length - _next;

        public override bool Fallback(byte[] bytesUnknown, int index)
        {
            onUse();
            _text = CodePage.GetString(bytesUnknown);
            _next = 0;
            return true;
        }

        public override char GetNextChar() => _next < _text.Length ? _text[_next++] : '\0';

        public override bool MovePrevious()
        {
            if (_next == 0)
                return false;
            _next--;
            return true;
        }
    }
}
