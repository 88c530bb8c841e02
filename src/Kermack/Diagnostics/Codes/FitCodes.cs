namespace Kermack.Diagnostics;

internal static partial class Code
{
    public const string BadDate = "K601";
    public const string BadBounds = "K602";
    public const string BadDistribution = "K603";
    public const string NothingToFit = "K604";
    public const string TooFewRows = "K605";
    public const string BeforeStart = "K606";
    public const string ImpossibleCount = "K607";
    public const string RunningTotal = "K608";
    public const string UnevenPeriods = "K609";
    public const string NoLikelihood = "K610";
    public const string NotConverged = "K611";
    public const string NotIdentifiable = "K612";
    public const string OnBound = "K613";
    public const string OpenInterval = "K614";
    public const string SeveralOptima = "K615";
    public const string Overdispersed = "K616";
    public const string ResidualsRun = "K617";
    public const string NoPrior = "K618";
    public const string ChainsDisagree = "K619";
    public const string FewSamples = "K620";
    public const string Divergences = "K621";
    public const string BadForecast = "K622";
    public const string NewAsPresent = "K623";
    public const string CircularPrior = "K624";
    public const string PriorsLeftOut = "K625";
    public const string UnfollowedDraws = "K626";
    public const string NoOwnValue = "K627";
    public const string UnfitForParticles = "K660";
    public const string AllParticlesMiss = "K661";
    public const string FewParticles = "K662";
    public const string UncountedFlow = "K663";
}
