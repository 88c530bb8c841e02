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
        + "reported rep onset study index d h s ending end ";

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

    public static bool IsLabel(string heading) =>
        Words.Split(heading) is { Count: > 0 } words
        && !heading.Any(char.IsAsciiDigit)
        && words.TrueForAll(word => Words.IsIn(word, LabelWords));
}
