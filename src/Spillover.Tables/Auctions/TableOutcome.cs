using System.Text.Json;
using Spillover.Tables.Columns;
using static Spillover.Tables.Auctions.AuctionColumns;

namespace Spillover.Tables.Auctions;

/// <summary>
/// Makes an auction's <see cref="Auction.Outcome"/> of its rows' shownSlot and shownPrice. Running passes over an
/// outcome, so a fault in those cells refuses nothing yet. It is kept, in the form of a refusal, for whoever reads it.
/// </summary>
internal sealed class TableOutcome(CellNumbers numbers, Currencies currencies)
{
    private readonly List<(int Slot, string Ad, decimal Price)> _shown = [];
    private readonly List<AuctionError> _faults = [];

    public static JsonElement Of(List<TableRow> ads, CellNumbers numbers, Currencies currencies)
    {
        var outcome = new TableOutcome(numbers, currencies);
        foreach (var (index, row) in ads.Index())
        {
            if (outcome.Add(row) is var (column, fault))
                outcome._faults.Add(new($"ads[{index}].{All[column].Name}", $"{fault} (line {row.Line})"));
        }

        return JsonElement.Parse(JsonWriting.Line(outcome, Write).Span);
    }

    private static void Write(Utf8JsonWriter json, TableOutcome outcome)
    {
        json.WriteStartObject();
        if (outcome._faults.Count > 0)
            json.WriteErrors(new InvalidAuctionException(null, [.. outcome._faults]));
        else
            json.WriteList("slots", outcome._shown.OrderBy(shown => shown.Slot), static (json, shown) =>
            {
                json.WriteStartObject();
                json.WriteNumber("slot", shown.Slot);
                json.WriteString("ad", shown.Ad);
                json.WriteNumber("price", shown.Price);
                json.WriteEndObject();
            });
        json.WriteEndObject();
    }

    /// <summary>An ad that wasn't shown has empty cells, or the 0 that a join often leaves.</summary>
    private (int Column, string Fault)? Add(TableRow row)
    {
        var price = row.Number(ShownPrice, numbers);
        if (price.Fault is not null)
            return (ShownPrice, price.Fault);
        if (SlotOf(row) is not { } slot)
            return (ShownSlot, $"must be a whole number from 1, not {Wording.Quote(row[ShownSlot])}");
        if (slot == 0)
            return price.Value is null or 0 ? null : (ShownSlot, "must be 1 or more for an ad that has a shownPrice");
        if (price.Value is not { } amount)
            return (ShownPrice, "is required for an ad that has a shownSlot");
        if ((currencies.State(row.Part.Units[ShownPrice].Currency) ?? currencies.Add(price.Currency)) is { } clash)
            return (ShownPrice, $"mixes {clash}; convert all amounts of an auction to one");

        _shown.Add((slot, row[Id], amount));
        return null;
    }

    private int? SlotOf(TableRow row)
    {
        var number = (row.IsStoredAsNumber(ShownSlot) ? CellNumbers.Stored : numbers).ReadShare(
            row.Text(ShownSlot) ?? "0"
        );
        var isSlot =
            number is { Fault: null, Unit: "", Value: >= 0 and <= int.MaxValue } && decimal.IsInteger(number.Value);
        return isSlot ? (int)number.Value : null;
    }
}
