using System.Globalization;
using System.IO.Compression;
using System.Xml;
using System.Xml.Linq;

namespace Spillover.Tables.Formats;

/// <summary>
/// Finds the cells of an .xlsx sheet that hold an error such as #DIV/0!, or a formula that was never computed. The
/// workbook library gives both as empty, and an empty reserve is none.
/// </summary>
internal static class WorkbookErrors
{
    private const string Uncomputed = "#formula without a value";

    /// <summary>The text of each such cell, by its row and column from 0.</summary>
    public static Dictionary<(int Row, int Column), string> Of(Stream workbook, string sheetName)
    {
        var errors = new Dictionary<(int, int), string>();
        workbook.Position = 0;
        if (workbook.ReadByte() != 'P')
            return errors;
        using var zip = new ZipArchive(workbook, ZipArchiveMode.Read, leaveOpen: true);
        if (PartOf(zip, sheetName) is not { } part)
            return errors;
        using var xml = XmlReader.Create(
            part.Open(),
            new XmlReaderSettings { CloseInput = true, IgnoreWhitespace = true }
        );
        string? place = null;
        string? type = null;
        while (xml.Read())
        {
            switch (xml.NodeType == XmlNodeType.Element ? xml.LocalName : null)
            {
                case "c":
                    place = xml.GetAttribute("r");
                    type = xml.GetAttribute("t");
                    break;
                case "f" when place is not null && type != "str":
                    errors[RowAndColumn(place)] = Uncomputed;
                    break;
                case "v" when place is not null && !xml.IsEmptyElement && xml.Read() && xml.Value != "":
                    if (type == "e")
                        errors[RowAndColumn(place)] = xml.Value;
                    else if (errors.Count > 0)
                        errors.Remove(RowAndColumn(place));
                    break;
            }
        }

        return errors;
    }

    private static ZipArchiveEntry? PartOf(ZipArchive zip, string sheetName)
    {
        var sheet = Elements(zip, "xl/workbook.xml", "sheet").Find(element => Attribute(element, "name") == sheetName);
        var link = Elements(zip, "xl/_rels/workbook.xml.rels", "Relationship")
            .Find(element => Attribute(element, "Id") == Attribute(sheet, "id"));
        return Attribute(link, "Target") is { } target
            ? zip.GetEntry(target.StartsWith('/') ? target[1..] : $"xl/{target}")
            : null;
    }

    private static List<XElement> Elements(ZipArchive zip, string part, string name)
    {
        using var stream = zip.GetEntry(part)?.Open();
        return stream is null
            ? []
            : [.. XDocument.Load(stream).Descendants().Where(element => element.Name.LocalName == name)];
    }

    private static string? Attribute(XElement? element, string name) =>
        element?.Attributes().FirstOrDefault(attribute => attribute.Name.LocalName == name)?.Value;

    /// <summary>Of a place such as AB12.</summary>
    private static (int, int) RowAndColumn(string place)
    {
        var letters = place.AsSpan().IndexOfAnyInRange('0', '9');
        var column = place[..letters].Aggregate(0, (number, letter) => 26 * number + letter - 'A' + 1);
        return (int.Parse(place.AsSpan(letters), CultureInfo.InvariantCulture) - 1, column - 1);
    }
}
