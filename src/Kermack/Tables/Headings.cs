namespace Kermack.Tables;

/// <summary>What a heading says of the time in its column, from the least telling to the most.</summary>
internal enum TimeWord
{
    None,
    Year,
    Month,
    Week,
    Day,
    Time,
    Date,
}

/// <summary>The headings that people give to times and labels, in the languages in which case data is most often published.</summary>
internal static class Headings
{
    private const string LabelWords =
        " age ages agegroup group groups region regions label name class country state county district "
        + "patch city cohort sex category stratum area location place province zone index i j from to origin source destination "
        + "target altersgruppe alter gruppe stadt land kreis edad âge ville pays ";

    // Words that may stand beside a time word without making the column a measurement, as "per" does in "cases per day".
    private const string Companions =
        " mmwr iso epi epidemiological calendar number no nr num of the in since start report reporting "
        + "reported rep onset study index d h s ending end starting starts commencing beginning begin ";

    private const string CountWords =
        " cases count counts n deaths admissions hospitalisations hospitalizations total positive positives confirmed incidence "
        + "value frequency freq anzahl fallzahl fälle casos casi cas ";

    private const string PopulationWords = " population pop inhabitants einwohner bevölkerung popolazione población poblacion habitants ";

    private const string StockWords =
        " bed beds occupancy occupied inpatients hospitalised hospitalized active current currently prevalence ricoverati ospedalizzati ";

    private static readonly string[] StartRoots =
    [
        "start",
        "begin",
        "commenc",
        "anfang",
        "inizio",
        "inicio",
        "início",
        "début",
        "debut",
        "firstday",
    ];

    private static readonly string[] TimeWords =
    [
        " year years yr jahr année annee año ano anno jaar mmwryear isoyear epiyear meldejahr ",
        " month months monat mois mes mese mês maand ",
        " week weeks wk woche kw kalenderwoche meldewoche semaine semana settimana epiweek isoweek mmwrweek yearweek ",
        " day days tag tage jour jours día dia días giorno dag ",
        " t time times zeit temps tiempo tempo tijd hour hours ",
        " date dates datum data fecha datetime timestamp meldedatum daterep ",
    ];

    /// <summary>What each heading says. Beside another time, "data" is not Italian for date, and "T" is a compartment.</summary>
    public static TimeWord[] Times(string[] headings)
    {
        static bool IsDoubtful(string heading) => heading == "T" || Words.Plain(heading) == "data";

        bool hasOther = Array.Exists(headings, heading => !IsDoubtful(heading) && Time(heading) != TimeWord.None);
        var words = new TimeWord[headings.Length];
        for (int i = 0; i < words.Length; i++)
        {
            words[i] = hasOther && IsDoubtful(headings[i]) ? TimeWord.None : Time(headings[i]);
        }

        return words;
    }

    public static TimeWord Time(string heading)
    {
        TimeWord found = TimeWord.None;
        foreach (string word in Words.Split(heading))
        {
            var kind = (TimeWord)(1 + Array.FindIndex(TimeWords, words => Words.IsIn(word, words)));
            if (kind == TimeWord.None && !Words.IsIn(word, Companions))
            {
                return TimeWord.None;
            }

            found = kind > found ? kind : found;
        }

        return found;
    }

    public static bool Mentions(string heading, TimeWord kind) =>
        Words.Split(heading).Exists(word => Words.IsIn(word, TimeWords[(int)kind - 1]));

    /// <summary>Whether dates under it are first days, as under "week_start", "week commencing", "w/c" and "week of".</summary>
    public static bool NamesStart(string heading) =>
        string.Concat(Words.Split(heading)) is var letters
        && !NamesEnd(heading)
        && (letters is "wc" or "weekof" || Array.Exists(StartRoots, root => letters.Contains(root, StringComparison.Ordinal)));

    public static bool NamesEnd(string heading) =>
        Words.Split(heading).Exists(word => Words.IsIn(word, " end ends ending ended weekend weekending monthend ende fin fine "));

    /// <summary>The week or the month, where it names one, also inside a longer word such as "Wochenbeginn".</summary>
    public static TimeWord Period(string heading)
    {
        string letters = string.Concat(Words.Split(heading));
        bool Has(string root) => letters.Contains(root, StringComparison.Ordinal);
        return Mentions(heading, TimeWord.Week) || letters == "wc" || Has("week") || Has("woche") ? TimeWord.Week
            : Mentions(heading, TimeWord.Month) || Has("month") || Has("monat") ? TimeWord.Month
            : TimeWord.None;
    }

    /// <summary>Whether it is the size of a population, and not a number "per population".</summary>
    public static bool NamesPopulation(string heading) =>
        Words.Split(heading) is var words
        && words.Exists(word => Words.IsIn(word, PopulationWords))
        && words.TrueForAll(word => Words.IsIn(word, PopulationWords) || Words.IsIn(word, " size total data estimate resident at risk "));

    /// <summary>Whether it seems to be a number present, such as those in hospital.</summary>
    public static bool NamesStock(string heading) =>
        Words.Split(heading) is var words && words.Exists(word => Words.IsIn(word, StockWords)) && !words.Contains("new");

    /// <summary>Whether it names days or weeks in the plural, as a number of them is headed.</summary>
    public static bool NamesDuration(string heading) =>
        Words.Split(heading).Exists(word => Words.IsIn(word, " days tage jours días weeks "));

    public static bool NamesCount(string heading) => Words.Split(heading).Exists(word => Words.IsIn(word, CountWords));

    public static bool IsLabel(string heading) =>
        Words.Split(heading) is { Count: > 0 } words
        && !heading.Any(char.IsAsciiDigit)
        && words.TrueForAll(word => Words.IsIn(word, LabelWords));
}
