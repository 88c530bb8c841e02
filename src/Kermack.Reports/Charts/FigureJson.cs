using System.Buffers;
using System.Text;
using System.Text.Json;
using Kermack.Questions.Json;

namespace Kermack.Reports.Charts;

/// <summary>A figure as the JSON that <see cref="Rasteriser"/> describes.</summary>
internal static class FigureJson
{
    public static string Of(Figure figure, int columns, int rows, float scale)
    {
        var bytes = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(bytes))
        {
            json.WriteStartObject();
            json.WriteNumber("width", columns);
            json.WriteNumber("height", rows);
            json.WriteNumber("scale", scale);
            json.WriteNumber("left", figure.View.Left);
            json.WriteNumber("top", figure.View.Top);
            json.WriteObjects("shapes", figure.Shapes, shape => Write(json, shape));
            json.WriteObjects("captions", figure.Captions, caption => Write(json, caption));
            json.WriteEndObject();
        }

        return Encoding.UTF8.GetString(bytes.WrittenSpan);
    }

    private static void Write(Utf8JsonWriter json, Shape shape)
    {
        switch (shape)
        {
            case Outline outline:
                json.WriteString("path", outline.Data);
                Write(json, "fill", outline.Fill);
                Write(json, "stroke", outline.Stroke);
                if (outline.Stroke is not null)
                {
                    json.WriteNumber("width", outline.Width);
                    json.WriteValues("dashes", [.. outline.Dashes ?? []]);
                }

                break;
            case Clip clip:
                Write(json, "clip", clip.Area);
                json.WriteObjects("shapes", clip.Shapes, inner => Write(json, inner));
                break;
            case Image image:
                Write(json, "image", image.Area);
                json.WriteNumber("columns", image.Columns);
                json.WriteNumber("rows", image.Rows);
                json.WriteBase64String("pixels", image.Pixels);
                break;
        }
    }

    private static void Write(Utf8JsonWriter json, Caption caption)
    {
        json.WriteString("text", Lettering.Clean(caption.Text));
        json.WriteNumber("x", caption.At.X + (caption.Upright ? caption.Baseline : 0));
        json.WriteNumber("y", caption.At.Y + (caption.Upright ? 0 : caption.Baseline));
        json.WriteNumber("size", caption.Size);
        json.WriteNumber("weight", caption.Bold ? 600 : 400);
        json.WriteString(
            "align",
            caption.Anchor switch
            {
                0 => "left",
                1 => "right",
                _ => "center",
            }
        );
        json.WriteBoolean("upright", caption.Upright);
        Write(json, "fill", caption.Colour);
    }

    private static void Write(Utf8JsonWriter json, string key, Rect area) =>
        json.WriteValues(key, [area.Left, area.Top, area.Width, area.Height]);

    private static void Write(Utf8JsonWriter json, string key, Rgba? paint)
    {
        if (paint is { } colour)
        {
            json.WriteString(key, $"{colour.Hex}{colour.Alpha:x2}");
        }
    }
}
