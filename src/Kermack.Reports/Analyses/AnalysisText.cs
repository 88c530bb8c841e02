using Kermack.Algebra;
using Kermack.Analysis;
using Kermack.Diagnostics;
using Kermack.Modeling;

namespace Kermack.Reports.Analyses;

/// <summary>An analysis as a worked solution.</summary>
internal sealed class AnalysisText
{
    private const int MostRows = 8;
    private const int MostGroups = 20;

    private readonly ModelAnalysis _analysis;
    private readonly Model _model;
    private readonly Page _page;

    private AnalysisText(ModelAnalysis analysis, Page page) => (_analysis, _model, _page) = (analysis, analysis.Model, page);

    public static string Plain(ModelAnalysis analysis, string title) => Write(analysis, title, new TextPage(analysis.Model));

    public static string Latex(ModelAnalysis analysis, string title) => Write(analysis, title, new LatexPage(analysis.Model));

    public static string Write(ModelAnalysis analysis, string title, Page page)
    {
        var text = new AnalysisText(analysis, page);
        page.Title(title);
        text.Reading();
        text.Totals();
        if (analysis.Invasion is { } invasion)
        {
            text.Number(invasion);
            text.Consequences(invasion);
            text.Shares(invasion);
        }

        new EquilibriaText(analysis, page).Write();
        text.Orbit();
        VerdictText.Write(analysis, page);
        return page.ToString();
    }

    private void Reading()
    {
        Infection infection = _model.Infection;
        _page.Heading("How the model is read");
        if (_analysis.Invasion is null)
        {
            _page.Say(
                "No infection was found in it, so only its equilibria are analysed: those with no negative value."
                    + _page.Advice(
                        " If it is an epidemic, add a line such as 'infected E, I' that names all the compartments which hold the infection, "
                            + "germs and parasites too. A line that starts with 'infections' can then give the rates of the new infections."
                    )
            );
        }
        else
        {
            _page.Say(
                $"The infected {(infection.Infected.Count == 1 ? "compartment is" : "compartments are")} {_page.Names(infection.Infected)}. New infections are:"
            );
            Flow[] shown = [.. infection.NewInfections.Take(infection.NewInfections.Count > MostRows ? 2 : MostRows)];
            _page.Table(
                shown
                    .Select(flow =>
                        new[]
                        {
                            (flow.From is null ? "into " : $"{_page.Name(flow.From)} to ") + _page.Name(flow.To!),
                            EquilibriumFormulas.IsShort(flow.Rate, 100) ? _page.Math(_page.Print(flow.Rate)) : "",
                        }
                    )
                    .Concat(
                        shown.Length < infection.NewInfections.Count
                            ?
                            [
                                [$"and {NumberText.Count(infection.NewInfections.Count - shown.Length)} more"],
                            ]
                            : []
                    )
            );
            Array.ForEach(ReadingNotes.Of(_analysis, _page), note => _page.Say(note));
            _page.Say(
                _model.Parts.Infected is not null && _model.Parts.Infections is not null
                    ? "The model states both."
                    : _page.Advice(
                        $"To read it otherwise, {(_model.Parts.Text is null ? "convert it to an .epi file and " : "")}add a line that starts with 'infected' or with 'infections'."
                    )
            );
        }

        if (_analysis.Held.Length > 0)
        {
            _page.Say(
                $"Rates change with time. {(_analysis.Invasion is null ? "The" : "R0 and the")} equilibria hold these fixed, as at the start: "
                    + Printable.List(_analysis.Held.Select(held => _page.Inline(_page.Print(held.What), new Quantity(held.Value))))
                    + (
                        _analysis.Invasion is null
                            ? "."
                            : ". So R0 need not tell whether the infection lasts; the verdict follows the changes."
                    )
            );
        }

        if (_model.Parts.Events.Count > 0)
        {
            _page.Say(
                _analysis.Invasion is null
                    ? "The equilibria leave the events out. The verdict follows them."
                    : "R0 and the equilibria leave the events out. The final size and the verdict follow them."
            );
        }
    }

    private void Totals()
    {
        ReducedSystem? system = _analysis.System;
        int count = _analysis.Conserved.Count();
        if (count == 0 && system?.Counters.Length is null or 0)
        {
            return;
        }

        _page.Heading(count > 0 ? "Conserved totals" : "Counters");
        if (system is null || count > MostRows)
        {
            _page.Say(
                count == 1 ? "The whole population keeps its size." : $"Each of {NumberText.Count(count)} populations keeps its size."
            );
        }
        else if (count > 0)
        {
            _page.Equations(
                system.Totals.Select(total => _page.Chain(_page.Print(total.Sum), new Quantity(system.ValueOf(total.Name), total.Name)))
            );
        }

        if (system?.Counters.Length > 0)
        {
            _page.Say(
                $"No rate depends on {_page.Names(system.Counters)}, which only {(system.Counters.Length == 1 ? "counts and is" : "count and are")} left out."
            );
        }

        if (_analysis.TriesFormulas && count > 0 && system!.Unknowns.Length is > 0 and <= MostRows)
        {
            string Solved(ConservedTotal total) =>
                _page.Inline(_page.Print(Expr.Symbol(total.Eliminated)), new Quantity(double.NaN, total.Solved));
            _page.Say($"With {Printable.List(system.Totals.Select(Solved))}, what remains is:");
            _page.Equations(
                system.Unknowns.Zip(system.Rates, (name, rate) => new[] { _page.Print(Expr.Symbol(name + "'")), _page.Print(Tidied(rate)) })
            );
        }
    }

    // Putting N - S - I in the place of R may leave terms that cancel, as in I + N - S - I.
    private Expr Tidied(Expr rate) =>
        rate.Replace(node =>
            node.Op == Op.Sum
            && node.Args.Any(arg => arg.Op == Op.Sum)
            && node.Nodes().All(part => part.Op is Op.Sum or Op.Negate or Op.Symbol or Op.Number)
                ? _analysis.System!.Algebra.Simplify(node)
                : null
        );

    private void Number(Invasion invasion)
    {
        _page.Heading("The basic reproduction number");
        if (_analysis.WhyNoNumber is { } reason)
        {
            _page.Say($"There is no {_page.Math(_page.R0)}: {reason}.");
        }
        else
        {
            DiseaseFree(invasion);
            if (invasion.Matrices is { F.Length: <= MostRows } matrices && !double.IsInfinity(invasion.Growth.Value))
            {
                _page.Say($"There F holds the new infections and V the other moves, per head of {_page.Names(_model.Infection.Infected)}:");
                _page.Matrix("F", Array.ConvertAll(matrices.F, row => Array.ConvertAll(row, _page.Print)));
                _page.Matrix("V", Array.ConvertAll(matrices.V, row => Array.ConvertAll(row, _page.Print)));
            }

            _page.Say(
                invasion.Number.Exists
                    ? $"The largest eigenvalue of the next-generation matrix {_page.Math(_page.Print(Expr.Symbol("F") * Expr.Power(Expr.Symbol("V"), -Expr.One)))} is"
                    : $"No formula for {_page.Math(_page.R0)} was found." + _page.Advice(" Give every parameter a value for the number.")
            );
            if (invasion.Number.Exists)
            {
                _page.Equations([_page.Chain(_page.R0, invasion.Number)]);
            }

            Remark(invasion);
        }

        if (double.IsFinite(invasion.AtStart))
        {
            _page.Say(
                $"At the start the effective number, of new infections for each infected person, is {_page.Figure(invasion.AtStart)}."
            );
        }
    }

    private void DiseaseFree(Invasion invasion)
    {
        string Formula(string name) =>
            _page.Inline(
                _page.Print(Expr.Symbol(name)),
                Quantity.Checked(_analysis.System, double.NaN, invasion.Free!.State![_model.Layout[name].Index])
            );
        string? state =
            invasion.Free?.State is { } formulas
                ? Printable.List(
                    _analysis.System!.Compartments.Where(name => !formulas[_model.Layout[name].Index].IsZero).Select(Formula),
                    most: 16
                )
            : invasion.State is { } numbers ? _page.State(_model, Array.ConvertAll(numbers, value => value == 0 ? double.NaN : value))
            : null;
        if (state is not null)
        {
            _page.Say(
                invasion.Outcome == FreeState.Proportional
                    ? $"Without infection the population never settles, but the number is the same at any size. It is taken at {state}."
                : state.Length == 0 ? "The disease-free state has 0 in every compartment."
                : $"Without infection the model rests at {state}."
            );
        }

        foreach (
            ConservedTotal total in invasion.Free?.Populations.Where(total => _model.Layout.Find(total.Name.Name)?.Role != Role.Parameter)
                ?? []
        )
        {
            _page.Say($"Here {_page.Math(_page.Print(total.Name))} is {_page.Math(_page.Print(total.Sum))} at the start.");
        }
    }

    private void Remark(Invasion invasion)
    {
        if (invasion.RestsUneasily)
        {
            _page.Say("That state is unstable even without infection, so the number need not tell whether cases spread.");
        }

        if (double.IsPositiveInfinity(invasion.Number.Value))
        {
            _page.Say(
                "While they are few, the infected never leave, or multiply by themselves, or infect without limit. "
                    + "So any case leads to more, and there is no threshold."
            );
        }
        else if (invasion.Number.Value == 0 && invasion.AtStart > 0)
        {
            _page.Say("In that state nobody is left to infect, or a single case cannot infect. The effective number tells more.");
        }
        else if (invasion.Withheld.Count > 0)
        {
            _page.Say(
                $"The formula for {Printable.List(invasion.Withheld)} failed a test at other values of the parameters, so it is left out."
            );
        }
        else if (invasion.Number is { Formula: null, Exists: true } && _analysis.TriesFormulas)
        {
            _page.Say("No formula was found within the limit of work, so the number stands alone.");
        }

        if (invasion is { Number.Formula: not null, Matrices.Assumptions: [_, ..] assumptions })
        {
            _page.Say(
                $"The formulas hold where {Printable.List(assumptions.Select(what => _page.Math($"{_page.Print(what)} > 0")))}. "
                    + (
                        invasion.Matrices.StaysIf.Length > 0 || assumptions.Intersect(invasion.Free!.State!).Any()
                            ? $"Elsewhere the model rests at another state, or {_page.Math(_page.R0)} is infinite."
                            : $"Elsewhere the infected multiply by themselves, and {_page.Math(_page.R0)} is infinite."
                    )
            );
        }

        if (invasion.Alternates)
        {
            _page.Say(
                "Each passage from one population to another counts as a generation. Texts that count from host to host give "
                    + "another number with the same threshold: its square, if two populations infect only each other."
            );
        }
        else if (invasion.Number.Formula?.Op == Op.Max)
        {
            _page.Say("Each argument of max belongs to a strain or a group that spreads by itself.");
        }
    }

    private void Consequences(Invasion invasion)
    {
        List<string> lines = [];
        if (invasion.Threshold.Exists)
        {
            lines.Add(
                $"The effective number is 1 at the threshold {_page.Inline(_page.Print(Expr.Symbol(_model.Infection.Susceptible[0])), invasion.Threshold)}"
                    + (
                        invasion.HasThresholdAtStart ? ", with the other compartments as they are at the start."
                        : invasion.ThresholdHoldsTotal ? ", with the population's total held fixed at its disease-free size."
                        : "."
                    )
            );
        }

        if (invasion.HerdImmunity is { Exists: true } herd)
        {
            string[] sides =
            [
                .. herd.Formula is { } formula && EquilibriumFormulas.IsShort(formula, 70)
                    ? [_page.Math(_page.Print(formula))]
                    : Array.Empty<string>(),
                .. double.IsNaN(herd.Value) ? Array.Empty<string>() : [Phrases.Percent(herd.Value)],
            ];
            lines.AddRange(
                herd.Value == 0 ? [NoImmunity(invasion)]
                : sides.Length > 0
                    ?
                    [
                        $"Herd immunity needs {string.Join(" = ", sides)} of the susceptible to be immune{(_analysis.Held.Length > 0 ? ", at the rates of the start" : "")}.",
                    ]
                : []
            );
        }

        lines.AddRange(
            invasion
                .ImmunityOfHosts.Where(host => host.Share != 0 && (invasion.ImmunityOfHosts.Length > 1 || double.IsNaN(host.Share)))
                .Select(host =>
                    double.IsNaN(host.Share)
                        ? $"Even if the whole population of {_page.Names(host.Names)} were immune, that alone would not stop it."
                        : $"Herd immunity in the population of {_page.Names(host.Names)} alone needs {Phrases.Percent(host.Share)} to be immune."
                )
        );
        if (double.IsPositiveInfinity(invasion.Growth.Value))
        {
            lines.Add("A few cases grow faster than at any exponential rate.");
        }
        else if (invasion.Growth.Exists)
        {
            double rate = invasion.Growth.Value;
            Quantity growth =
                double.IsNaN(rate) || EquilibriumFormulas.IsShort(invasion.Growth.Formula ?? Expr.Zero, 70) ? invasion.Growth : new(rate);
            lines.Add(
                $"A few cases change at the exponential rate {_page.Math(string.Join(" = ", _page.Chain("", growth).Skip(1)))}"
                    + (
                        rate is > 0 or < 0
                            ? $", and so {(rate > 0 ? "double" : "halve")} every {_page.Duration(_model, Math.Log(2) / Math.Abs(rate))}."
                            : "."
                    )
            );
        }

        lines.AddRange(VerdictText.FinalSizes(_analysis.Course, _page));
        if (lines.Count > 0)
        {
            _page.Heading("What follows from it");
            lines.ForEach(_page.Say);
        }
    }

    // R0 below 1 speaks of the disease-free state and of the rates at the start, and the run may be far from both.
    private string NoImmunity(Invasion invasion) =>
        invasion.AtStart > 1
            ? $"The disease-free state keeps the infection out, but the run starts far from it, with an effective number of {_page.Figure(invasion.AtStart)}."
        : _analysis.Held.Length > 0 ? "At the rates of the start, a few cases die out. Later rates may let them spread."
        : _analysis.Course?.Verdict is null or Verdict.NeverStarts or Verdict.DiesOut
            ? (
                _model.Infection.Cases.Count > _model.Infection.NewInfections.Count && _analysis.Course?.Verdict == Verdict.DiesOut
                    ? "Even with no immunity, cases do not replace themselves."
                    : "No immunity is needed to keep the infection out."
            )
        : "A few cases in the disease-free state die out, but this run does not stay near that state.";

    private void Shares(Invasion invasion)
    {
        foreach ((string index, GroupShare[] groups) in invasion.Shares)
        {
            _page.Heading(invasion.Shares.Length == 1 ? "Shares of the infections" : $"Shares of the infections, by {index}");
            _page.Say("While cases are few, each generation of them comes to be divided like this:");
            GroupShare[] shown =
                groups.Length <= MostGroups ? groups : [.. groups.OrderByDescending(group => group.Share).Take(MostGroups / 2)];
            _page.Table(
                shown
                    .Select(group => new[] { group.Group, Phrases.Percent(group.Share) })
                    .Concat(
                        shown.Length == groups.Length
                            ? []
                            :
                            [
                                [
                                    $"{NumberText.Count(groups.Length - shown.Length)} others",
                                    Phrases.Percent(groups.Except(shown).Sum(group => group.Share)),
                                ],
                            ]
                    )
            );
        }
    }

    private void Orbit()
    {
        if (_analysis.Orbit is not { } orbit)
        {
            return;
        }

        Expr constant = Expr.Symbol(
            ((string[])["C", "K", "C_0", "const"]).First(name => _model.Layout.Find(name) is null || name == "const")
        );
        _page.Heading("The orbit");
        _page.Say(
            $"Dividing one rate by the other gives {_page.Math($"d{_page.Print(Expr.Symbol(orbit.Y))}/d{_page.Print(Expr.Symbol(orbit.X))} = {_page.Print(orbit.Slope)}")}, so every run follows"
        );
        _page.Equations([
            [_page.Print(orbit.Left), _page.Print(Expr.Sum([.. orbit.Right.Op == Op.Sum ? orbit.Right.Args : [orbit.Right], constant]))],
        ]);
        if (!double.IsNaN(orbit.Constant))
        {
            _page.Say($"The initial values give {_page.Inline(_page.Print(constant), new Quantity(orbit.Constant))}.");
        }
    }
}
