using Spillover.Tables;

namespace Spillover.Cli.Input;

/// <summary>The option <c>--model FILE</c>.</summary>
internal sealed class ModelOption()
    : FileOption<ModelFile>(
        "--model",
        "model file",
        "A model file, which fills in the slots, the click model and the ads' values where they are left out."
    )
{
    protected override ModelFile Read(string path, TableOptions options) => ModelFiles.Read(path, options);
}
