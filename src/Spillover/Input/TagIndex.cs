using Spillover.Runtime;

namespace Spillover.Input;

/// <summary>The ads' tags as numbers.</summary>
/// <param name="Names">Each tag's name.</param>
/// <param name="OfAds">All ads' tags on end, each once for an ad.</param>
/// <param name="Starts">Where each ad's start, and where the last one's end.</param>
internal sealed record TagIndex(NameTable Names, int[] OfAds, int[] Starts)
{
    /// <summary>Null if no ad has a tag. A blank tag is none.</summary>
    public static TagIndex? Of(ReadOnlySpan<Ad> ads, Scratch scratch)
    {
        var entries = 0;
        foreach (var ad in ads)
            entries += ad?.Tags.Length ?? 0;
        var index = new TagIndex(
            new NameTable(entries, scratch),
            scratch.Dirty<int>(entries),
            scratch.Dirty<int>(ads.Length + 1)
        );
        var listed = 0;
        for (var ad = 0; ad < ads.Length; ad++)
        {
            index.Starts[ad] = listed;

            // An ad with too many is refused, and would take long here.
            foreach (var tag in ads[ad] is { Tags.Length: <= Limits.Tags } ? ads[ad].Tags : [])
            {
                if (string.IsNullOrWhiteSpace(tag))
                    continue;
                var number = index.Names.Add(tag);
                if (!index.OfAds.AsSpan(index.Starts[ad]..listed).Contains(number))
                    index.OfAds[listed++] = number;
            }
        }

        index.Starts[ads.Length] = listed;
        return listed == 0 ? null : index;
    }
}
