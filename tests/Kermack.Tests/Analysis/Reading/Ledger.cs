using System.Globalization;

namespace Kermack.Tests.Analysis.Reading;

/// <summary>Enters each flow both in the equations and in F or V, so that what a term means is never read back from its spelling.</summary>
internal sealed class Ledger
{
    private readonly List<Account> _accounts = [];
    private readonly List<Parameter> _parameters = [];
    private readonly List<Definition> _definitions = [];
    private readonly Dictionary<string, double> _free = [];
    private readonly List<(Symbol To, Symbol From, Formula Rate)> _f = [];
    private readonly List<(Symbol To, Symbol From, Formula Rate)> _v = [];

    /// <summary>The value in the disease-free state.</summary>
    public double this[Formula formula] => formula.Value(_free);

    /// <summary>Keeps two digits, as a paper does. The truth uses the rounded value.</summary>
    public static decimal Rounded(double value) =>
        decimal.Parse(value.ToString("G2", CultureInfo.InvariantCulture), NumberStyles.Float, CultureInfo.InvariantCulture);

    public Symbol Parameter(string name, double value, Dimension dimension, bool transmits = false)
    {
        _parameters.Add(new(name, Rounded(value), dimension, transmits));
        _free.Add(name, (double)_parameters[^1].Value);
        return new(name);
    }

    public Symbol Open(string name, Dimension dimension, decimal start, double free, bool isInfected = false)
    {
        _accounts.Add(new(new(name, 0, start, free, dimension, isInfected), [], []));
        _free.Add(name, free);
        return new(name);
    }

    public void Know(Symbol total, double free) => _free.Add(total.Name, free);

    /// <summary>Completes a population: the susceptible start as what the others leave, and the total gets its definition.</summary>
    public Population Close(Compartment total, IReadOnlyList<Symbol> members, bool isParameter)
    {
        Account susceptible = Of(members[0]);
        susceptible.Head = susceptible.Head with { Start = total.Start - members.Skip(1).Sum(member => Of(member).Head.Start) };
        if (isParameter)
        {
            _parameters.Add(new(total.Name, total.Start, total.Dimension));
        }
        else
        {
            _definitions.Add(new(total.Name, Sum.Of(members)));
        }

        return new(total, [.. members.Select(member => member.Name)]);
    }

    /// <summary>Adds a term that is in neither F nor V.</summary>
    public void Add(Symbol to, Formula term) => Of(to).Terms.Add(term);

    public void Lose(Symbol from, Formula perHead)
    {
        Of(from).Losses.Add(perHead);
        _v.Add((from, from, perHead));
    }

    /// <summary>The arriving half of a move. Alone, it is shedding.</summary>
    public void Pass(Symbol from, Symbol to, Formula perHead)
    {
        Add(to, perHead * from);
        _v.Add((to, from, -perHead));
    }

    public void Move(Symbol from, Symbol to, Formula perHead)
    {
        Lose(from, perHead);
        Pass(from, to, perHead);
    }

    /// <summary>Moves people out of a pool at the rate of the contact times the weighted sources, and returns that flow.</summary>
    public Formula Infect(Symbol pool, Formula contact, Weighted[] sources, Weighted[] entries)
    {
        Formula flow = contact * Weighted.Total(sources);
        Add(pool, -flow);
        foreach (Weighted entry in entries)
        {
            Add(entry.Who, entry.Weight * flow);
            _f.AddRange(sources.Select(source => (entry.Who, source.Who, entry.Weight * contact * source.Weight)));
        }

        return flow;
    }

    public Sheet ToSheet()
    {
        Symbol[] infected = [.. _accounts.Where(each => each.Head.IsInfected).Select(each => new Symbol(each.Head.Name))];
        double[][] Matrix(List<(Symbol To, Symbol From, Formula Rate)> entries) =>
            Array.ConvertAll(infected, to =>
                Array.ConvertAll(infected, from => entries.Where(each => each.To == to && each.From == from).Sum(each => this[each.Rate]))
            );
        var truth = new Generations(Matrix(_f), Matrix(_v));
        return new([.. _accounts.Select(each => each.Equation())], [.. _parameters], [.. _definitions], truth.R0, truth.Growth);
    }

    private Account Of(Symbol compartment) => _accounts.Single(each => each.Head.Name == compartment.Name);

    private sealed class Account(Compartment head, List<Formula> terms, List<Formula> losses)
    {
        public Compartment Head { get; set; } = head;

        public List<Formula> Terms => terms;

        public List<Formula> Losses => losses;

        public Compartment Equation() => Head with { Rate = Sum.Of(terms) - (Sum.Of(losses) * new Symbol(Head.Name)) };
    }
}

/// <summary>A compartment with its infectiousness, or with its share of the new infections.</summary>
internal sealed record Weighted(Symbol Who, Formula Weight)
{
    public static Formula Total(IEnumerable<Weighted> all) => Sum.Of(all.Select(each => each.Weight * each.Who));
}
