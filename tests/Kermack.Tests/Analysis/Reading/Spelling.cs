using System.Globalization;

namespace Kermack.Tests.Analysis.Reading;

/// <summary>Prints in the model language. With dice, it shuffles statements, terms and factors.</summary>
internal sealed class Spelling(Dice? dice)
{
    public static readonly Spelling InOrder = new(null);

    public string Of(Sheet sheet)
    {
        Formula[] rates = [.. sheet.Compartments.Select(each => each.Rate)];
        Definition[] definitions = [.. sheet.Definitions.Where(each => rates.Any(rate => rate.Names().Contains(each.Name)))];
        HashSet<string> used = [.. rates.SelectMany(rate => rate.Names())];
        string[] lines =
        [
            .. sheet.Compartments.Select(each => $"{each.Name}' = {Of(each.Rate)}"),
            .. definitions.Select(each => $"{each.Name} = {Of(each.Meaning)}"),
            Line(sheet.Parameters.Where(each => used.Contains(each.Name)).Select(each => $"{each.Name} = {Digits(each.Value)}")),
            Line(sheet.Compartments.Select(each => $"{each.Name}(0) = {Digits(each.Start)}")),
        ];
        return string.Join('\n', Arranged(lines.Where(line => line.Length > 0)));
    }

    public string Of(Formula formula) =>
        string.Concat(
            Arranged(formula is Sum sum ? sum.Terms : [formula])
                .Select(Product.Split)
                .Select((term, at) => Sign(term.Coefficient, isFirst: at == 0) + Term(Math.Abs(term.Coefficient), term.Factors))
        );

    private static string Sign(decimal coefficient, bool isFirst) => coefficient < 0 ? (isFirst ? "-" : " - ") : (isFirst ? "" : " + ");

    private static string Digits(decimal value) => value.ToString("0.############################", CultureInfo.InvariantCulture);

    private string Line(IEnumerable<string> statements) => string.Join(", ", Arranged(statements));

    private string Term(decimal coefficient, Formula[] factors)
    {
        Formula[] above = [.. factors.Where(factor => factor is not Inverse)];
        IEnumerable<Formula> below = factors.OfType<Inverse>().Select(inverse => inverse.Divisor);
        return string.Join('*', Powers(coefficient == 1 && above.Length > 0 ? above : [coefficient, .. above]))
            + string.Concat(Powers(below).Select(divisor => "/" + divisor));
    }

    private IEnumerable<string> Powers(IEnumerable<Formula> factors) =>
        Arranged(factors.Select(Factor).CountBy(text => text).Select(each => each.Value > 1 ? $"{each.Key}^{each.Value}" : each.Key));

    private string Factor(Formula factor) =>
        factor switch
        {
            Number number => Digits(number.Size),
            Symbol symbol => symbol.Name,
            Remainder remainder => $"({Of(remainder.Inside)})",
            _ => $"({Of(factor)})",
        };

    private IEnumerable<T> Arranged<T>(IEnumerable<T> items) => dice?.Shuffled(items) ?? items;
}
