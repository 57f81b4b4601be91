using System.Net;

namespace Spillover.Cli.Output;

/// <summary>What the command's pages share. A page has no script and nothing to fetch.</summary>
internal static class Html
{
    public static string Page(string title, string style, string body) =>
        $$"""
            <!doctype html>
            <html lang="en">
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
            <title>{{title}}</title>
            <style>
            :root { color-scheme: light dark; }
            body { font: 16px/1.5 system-ui, sans-serif; max-width: 62rem; margin: 1.5rem auto; padding: 0 1rem; }
            h1 { line-height: 1.2; }
            .verdict { border-left: 4px solid #2f7fd0; padding: .5rem .8rem; background: #2f7fd018; font-size: 1.1rem; }
            .note { border-left: 4px solid #c98a00; padding: .3rem .8rem; background: #c98a0018; font-size: .9rem; }
            summary { margin: .6rem 0; cursor: pointer; }
            table { border-collapse: collapse; width: 100%; font-variant-numeric: tabular-nums; }
            th, td { padding: .35rem .6rem; text-align: right; border-bottom: 1px solid #8884; }
            th[scope="row"] { overflow-wrap: anywhere; }
            th:first-child { text-align: left; min-width: 4.5rem; }
            {{style}}
            </style>
            <h1>{{title}}</h1>
            {{body}}</html>

            """;

    public static string Text(string text) => WebUtility.HtmlEncode(Terminal.Inert(text));

    public static string Paragraphs(string kind, IEnumerable<string> texts) =>
        string.Concat(texts.Select(text => $"<p class=\"{kind}\">{Text(text)}</p>\n"));

    public static string Table(string[] headers, IEnumerable<string> rows)
    {
        var head = string.Concat(headers.Select(header => $"<th scope=\"col\">{Text(header)}</th>"));
        return $"<table>\n<tr>{head}</tr>\n{string.Concat(rows)}</table>\n";
    }

    /// <summary>Some cells of text, of which the first names the row, and then some in HTML.</summary>
    public static string Row(string[] texts, string cells)
    {
        var others = string.Concat(texts.Skip(1).Select(text => $"<td>{Text(text)}</td>"));
        return $"<tr><th scope=\"row\">{Text(texts[0])}</th>{others}{cells}</tr>\n";
    }
}
