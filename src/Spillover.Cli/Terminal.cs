using System.Globalization;
using System.Text;

namespace Spillover.Cli;

/// <summary>The three standard streams, and whether a person is watching them.</summary>
internal sealed record Terminal(
    Stream Input,
    Stream Output,
    TextWriter Error,
    bool OutputIsScreen = false,
    bool ErrorIsScreen = false
)
{
    private const int MostNotes = 100;

    private readonly HashSet<string> _noted = [];

    /// <summary>The columns that a table may take.</summary>
    public int Width => OutputIsScreen && Console.WindowWidth > 20 ? Console.WindowWidth : 160;

    public static Terminal OfProcess()
    {
        if (OperatingSystem.IsWindows())
            Console.OutputEncoding = new UTF8Encoding(false);
        return new(
            StandardStream.Input(),
            StandardStream.Output(),
            Console.Error,
            !Console.IsOutputRedirected,
            !Console.IsErrorRedirected
        );
    }

    /// <summary>Whether the reader of the output has left, as <c>head</c> does.</summary>
    public static bool IsClosedPipe(IOException error) => error.HResult == StandardStream.BrokenPipe;

    /// <summary>Spells out the characters that could move the cursor, change colours or reorder a line.</summary>
    public static string Inert(string text)
    {
        var inert = new StringBuilder(text.Length);
        foreach (var letter in text)
        {
            if (
                char.IsControl(letter)
                || letter
                    is '\u061C'
                        or '\u200E'
                        or '\u200F'
                        or (>= '\u2028' and <= '\u202E')
                        or (>= '\u2066' and <= '\u2069')
            )
                inert.Append(CultureInfo.InvariantCulture, $"\\u{(int)letter:x4}");
            else
                inert.Append(letter);
        }

        return inert.ToString();
    }

    public StreamWriter OutputText() =>
        new(Output, new UTF8Encoding(false), 1 << 16, leaveOpen: true) { NewLine = "\n" };

    public void Say(string message)
    {
        lock (_noted)
            Error.WriteLine($"{(ErrorIsScreen ? "\r\e[K" : "")}spillover: {Inert(message)}");
    }

    public void Warn(IEnumerable<AuctionWarning> warnings)
    {
        foreach (var warning in WarningSummary.FirstOfEach(warnings))
            Say($"warning: {warning}");
    }

    /// <summary>Says a thing the first time only.</summary>
    public void Note(string message)
    {
        lock (_noted)
        {
            if (_noted.Count < MostNotes && _noted.Add(message))
                Say(message);
        }
    }
}
