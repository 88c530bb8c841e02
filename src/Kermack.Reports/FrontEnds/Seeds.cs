using Kermack.Questions;

namespace Kermack.Reports.FrontEnds;

/// <summary>Seeds that a front end chooses for its user.</summary>
public static class Seeds
{
    /// <summary>A job without a seed gets the seed 1, and no warning if it turns out to draw nothing.</summary>
    /// <typeparam name="T">The kind of request.</typeparam>
    /// <param name="request">It is given back as it is if it has a seed or is no job.</param>
    public static T Steady<T>(T request)
        where T : ModelRequest => request is JobRequest { Seed: null } ? request with { Seed = 1, IsSeedImplied = true } : request;
}
