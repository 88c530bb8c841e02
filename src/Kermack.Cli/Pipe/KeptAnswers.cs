using System.Globalization;
using Kermack.Inference;
using Kermack.Questions;

namespace Kermack.Cli.Pipe;

/// <summary>The latest answers that have an id, each with its request. That holds the model with its tables as they were then.</summary>
internal sealed class KeptAnswers
{
    // An answer may hold a large solution, and only the latest are likely to be shown again.
    private const int MostAnswers = 4;

    private readonly OrderedDictionary<string, (string Question, Request Request, Answer Answer)> _kept = [];

    public void Keep(Envelope envelope, Request request, Answer answer)
    {
        // A plot or a text may make the runs again.
        request = (request, answer) is (JobRequest job, JobAnswer { Seed: { } seed }) ? job with { Seed = seed } : request;
        _kept.Remove(envelope.Text("id")!);
        _kept.Add(envelope.Text("id")!, (envelope.Question, request, answer));
        if (_kept.Count > MostAnswers)
        {
            _kept.RemoveAt(0);
        }
    }

    /// <summary>The answer under the line's id, if the line asks the same. It may name the seed that was chosen.</summary>
    public (Request Request, Answer Answer)? Find(Envelope envelope)
    {
        if (envelope.Text("id") is not { } id || !_kept.TryGetValue(id, out var kept) || kept.Question != envelope.Question)
        {
            return null;
        }

        ulong seed = (kept.Request as SolverRequest)?.Seed ?? new FitOptions().Seed;
        return envelope.Seed is null || envelope.Seed == seed.ToString(CultureInfo.InvariantCulture) ? (kept.Request, kept.Answer) : null;
    }
}
