using Spillover.OpenRtb;

namespace Spillover.Server;

/// <summary>
/// Files that the service loads again when they are replaced. One that is broken at the start stops it, with an
/// <see cref="IOException"/>. Later, what was loaded before stays in use.
/// </summary>
public sealed record ServedFiles
{
    /// <summary>A model file, which takes the place of <see cref="ServerOptions.Model"/>.</summary>
    public string? Model { get; init; }

    /// <summary>A folder of model files. A request names <c>phone.json</c> with <c>?model=phone</c>.</summary>
    public string? Models { get; init; }

    /// <summary>A file of rates, which takes the place of <see cref="ServerOptions.Rates"/>.</summary>
    public string? Rates { get; init; }

    /// <summary>Reads the model file at a path. By default it must be plain JSON.</summary>
    public Func<string, ModelFile> ReadModel { get; init; } = path => ModelFile.Parse(File.ReadAllBytes(path));

    /// <summary>The same for rates.</summary>
    public Func<string, CurrencyRates> ReadRates { get; init; } = path => CurrencyRates.Parse(File.ReadAllBytes(path));
}
