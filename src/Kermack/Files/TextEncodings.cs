using System.Text;
using System.Text.Unicode;

namespace Kermack.Files;

/// <summary>Tells the encodings in which people's editors and spreadsheets save text.</summary>
internal static class TextEncodings
{
    public static Encoding Windows1252 => CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    /// <summary>The encoding of a file, and the length of its byte-order mark.</summary>
    /// <param name="bytes">The file, or its start cut after a whole character.</param>
    public static (Encoding Encoding, int MarkLength) Detect(ReadOnlySpan<byte> bytes) =>
        bytes switch
        {
            [0xEF, 0xBB, 0xBF, ..] => (Encoding.UTF8, 3),
            [0xFF, 0xFE, 0, 0, ..] => (Encoding.UTF32, 4),
            [0, 0, 0xFE, 0xFF, ..] => (new UTF32Encoding(bigEndian: true, byteOrderMark: false), 4),
            [0xFF, 0xFE, ..] => (Encoding.Unicode, 2),
            [0xFE, 0xFF, ..] => (Encoding.BigEndianUnicode, 2),
            _ => (UnmarkedUtf16(bytes) ?? (Utf8.IsValid(bytes) ? Encoding.UTF8 : Windows1252), 0),
        };

    public static string Decode(ReadOnlySpan<byte> bytes)
    {
        (Encoding encoding, int mark) = Detect(bytes);
        return encoding.IsSingleByte ? Declared(bytes)?.GetString(bytes) ?? LineByLine(bytes) : encoding.GetString(bytes[mark..]);
    }

    private static Encoding? Declared(ReadOnlySpan<byte> bytes) =>
        bytes.StartsWith("<?xml"u8)
        && Encoding.Latin1.GetString(bytes[..Math.Max(0, bytes.IndexOf("?>"u8))]).Split('"', '\'') is [_, _, _, var name, ..]
            ? CodePagesEncodingProvider.Instance.GetEncoding(name)
            : null;

    // One line pasted from an older editor must not turn every β in the others into Î².
    private static string LineByLine(ReadOnlySpan<byte> bytes)
    {
        var text = new StringBuilder();
        foreach (Range line in bytes.Split((byte)'\n'))
        {
            text.Append((Utf8.IsValid(bytes[line]) ? Encoding.UTF8 : Windows1252).GetString(bytes[line])).Append('\n');
        }

        return text.ToString(0, text.Length - 1);
    }

    // Models and tables are mostly ASCII, so in UTF-16 every other byte is mostly zero.
    private static Encoding? UnmarkedUtf16(ReadOnlySpan<byte> bytes)
    {
        int pairs = Math.Min(bytes.Length, 4096) / 2,
            even = 0,
            odd = 0;
        for (int i = 0; i < pairs; i++)
        {
            even += bytes[2 * i] == 0 ? 1 : 0;
            odd += bytes[(2 * i) + 1] == 0 ? 1 : 0;
        }

        return Math.Max(even, odd) * 4 <= pairs ? null
            : odd > even ? Encoding.Unicode
            : Encoding.BigEndianUnicode;
    }
}
