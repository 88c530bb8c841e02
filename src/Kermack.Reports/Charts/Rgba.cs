namespace Kermack.Reports.Charts;

/// <summary>An sRGB colour, opaque unless <paramref name="Alpha"/> is less than 255.</summary>
internal readonly record struct Rgba(byte Red, byte Green, byte Blue, byte Alpha = 255)
{
    public static Rgba White => Of(0xFFFFFF);

    /// <summary>As #rrggbb, without the alpha.</summary>
    public string Hex => $"#{Red:x2}{Green:x2}{Blue:x2}";

    public static Rgba Of(int rgb) => new((byte)(rgb >> 16), (byte)(rgb >> 8), (byte)rgb);

    public Rgba WithAlpha(byte alpha) => this with { Alpha = alpha };

    public Rgba Toward(Rgba other, double share)
    {
        byte Mix(byte from, byte to) => (byte)Math.Round(double.Lerp(from, to, share));
        return new(Mix(Red, other.Red), Mix(Green, other.Green), Mix(Blue, other.Blue), Alpha);
    }
}
