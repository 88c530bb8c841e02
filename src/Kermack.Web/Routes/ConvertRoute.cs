using Kermack.Diagnostics;
using Kermack.Formats.Writing;
using Kermack.Reports.Models;

namespace Kermack.Web.Routes;

/// <summary>The model in another format.</summary>
internal static class ConvertRoute
{
    public static Reply Answer(Call call)
    {
        Conversion format = Conversion.All.FirstOrDefault(each => each.Name == call.Question.To)
            ?? throw new InputException(
                Code.BadRequest,
                $"There is no format '{Printable.Shortened(call.Question.To)}'.",
                $"Use {Printable.List(Conversion.All.Select(each => each.Name), "or")}."
            );
        Written written = format.Write(call.Model);
        return call.Answer(
            () => null,
            null,
            () => [.. call.Model.Warnings, .. written.Warnings],
            call.WithMeasures(json =>
            {
                json.WriteString("format", format.Name);
                json.WriteString("text", written.Text);
            }),
            _ => { }
        );
    }
}
