using System.Text.Json;
using Kermack.Diagnostics;
using Kermack.Reports.FrontEnds;

namespace Kermack.Web.Routes;

/// <summary>Reads the body of a request, or refuses it, alike for the server and for the static site.</summary>
internal static class QuestionReader
{
    public static Question Read(ReadOnlySpan<byte> body)
    {
        try
        {
            Question question = JsonSerializer.Deserialize(body, QuestionJson.Default.Question) ?? throw Bad("The request is null.");

            // The serializer refuses a null property, but not a null item.
            string?[] texts = [.. question.Scenarios, .. question.Data?.Filters ?? [], .. question.Data?.Difference ?? []];
            return texts.Contains(null) ? throw Bad("A list in the request holds null.") : question;
        }
        catch (JsonException wrong)
        {
            throw Bad($"The request cannot be read at {wrong.Path ?? "$"}.");
        }
    }

    public static void RequireWithin(RequestLimits limits, long bytes)
    {
        if (bytes > limits.Bytes)
        {
            throw Fault.Input(
                Fault.RequestTooLarge,
                $"The model and its files are too large for the workbench, which takes {(limits.Bytes >> 20) * 3 / 4} MB.",
                "Keep only the rows and columns that you need, or use the command."
            );
        }
    }

    public static InputException Bad(string message) =>
        Fault.Input(Fault.BadRequest, message, "The manual's page on the workbench describes requests.");
}
